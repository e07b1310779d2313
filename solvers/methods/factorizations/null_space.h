#pragma once

#include "solvers/core/parameter.h"
#include "solvers/methods/factorizations/direct.h"

namespace solverscope {

/// The known null space of A, completed on both sides by inverse iteration, which adds vectors up to a
/// dimension of 20. If that would exceed the budget, it holds only what the row and column sums reveal.
[[nodiscard]] NullSpace findNullSpace(const Operator& a, const DirectBudget& budget);

/// b without the part that no A x can match, which lies in the null space of Aᵀ.
[[nodiscard]] Vector consistentPart(const Operator& a, const Vector& b);

/// The flag `consistent`, which asks for that part.
[[nodiscard]] Parameter consistencyParameter();

} // namespace solverscope
