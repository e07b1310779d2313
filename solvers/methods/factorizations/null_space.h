#pragma once

#include "solvers/core/operator.h"
#include "solvers/core/parameter.h"

namespace solverscope {

/// Up to 20 orthonormal vectors v with A v = 0 up to rounding, by inverse iteration. Constants come first if
/// they are among them, and above a million entries no others are sought.
[[nodiscard]] std::vector<Vector> nullSpaceOf(const Operator& a);

/// b without the part that no A x can match, which lies in the null space of Aᵀ.
[[nodiscard]] Vector consistentPart(const Operator& a, const Vector& b);
/// `consistent`, which asks for that.
[[nodiscard]] Parameter consistencyParameter();

} // namespace solverscope
