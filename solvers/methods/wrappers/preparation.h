#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// `scaling`, `matching` and `shift`.
[[nodiscard]] std::vector<Parameter> preparationParameters();

/// Builds `method` for Ã = P Dr A Dc + shift, as `preparation` says, and returns B = Dc B̃ P Dr. So the
/// system, and with it every residual, stays the user's.
[[nodiscard]] MethodPtr buildPrepared(const Settings& preparation, const Settings& method,
                                      MethodContext context);

} // namespace solverscope
