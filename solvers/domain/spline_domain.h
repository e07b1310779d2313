#pragma once

#include "solvers/domain/domain.h"
#include "solvers/domain/spline_space.h"

namespace solverscope {

/// The nodes are the coefficients of the unknown functions of `space`, and they are drawn by evaluating the
/// spline on a mesh. `boundaryValues` are the coefficients of the eliminated functions.
[[nodiscard]] DomainPtr splineDomain(const SplineSpace& space, const Vector& boundaryValues);

} // namespace solverscope
