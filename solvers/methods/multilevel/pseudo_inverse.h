#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// Entries of a coarse matrix below this share of the terms that they were summed from are rounding errors.
inline constexpr double cancellation = 1e-11;

/// The pseudo-inverse of a small matrix, after scaling it by the `sizes` that its diagonal would have without
/// cancellation. So any null space is ignored, whether or not it is the constants.
[[nodiscard]] MethodPtr pseudoInverse(const OperatorPtr& a, const Vector& sizes);

} // namespace solverscope
