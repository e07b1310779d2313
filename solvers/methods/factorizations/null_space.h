#pragma once

#include "solvers/core/parameter.h"
#include "solvers/methods/factorizations/direct.h"

namespace solverscope {

/// The dimension at which the search for null vectors ends, for a matrix of this size: 20 or more.
[[nodiscard]] Index mostNullVectorsSought(Index size);

/// The known null space of A, completed on both sides by inverse iteration. If that would exceed the budget,
/// it holds only what the row and column sums reveal.
[[nodiscard]] NullSpace findNullSpace(const Operator& a, const DirectBudget& budget);

/// b without the part that no A x can match, which lies in the null space of Aᵀ. Where that is too large to
/// be found whole, more is removed than the least.
[[nodiscard]] Vector consistentPart(const Operator& a, const Vector& b);

/// The flag `consistent`, which asks for that part.
[[nodiscard]] Parameter consistencyParameter();

} // namespace solverscope
