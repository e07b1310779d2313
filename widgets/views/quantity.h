#pragma once

#include "widgets/views/field_figure.h"
#include "widgets/views/scene.h"

namespace solverscope {

/// The quantity that can be shown when `wanted` is asked for: the residual stands in for an unknown error.
[[nodiscard]] std::string availableQuantity(const Setup& setup, const std::string& wanted);

/// The "error", "residual" or "solution" of the iterate x, without a colour scale.
[[nodiscard]] GridField quantityOf(const Setup& setup, const std::string& quantity, const Vector& x);

} // namespace solverscope
