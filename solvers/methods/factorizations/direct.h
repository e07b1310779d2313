#pragma once

#include "solvers/core/breakdown.h"
#include "solvers/core/method.h"
#include "solvers/methods/factorizations/complete_factorization.h"

namespace solverscope {

/// How much may be spent on a direct solve that nobody has asked for.
struct DirectBudget {
    double flops;
    /// The nonzeros of A, which bound the time that the estimate itself takes.
    Index nonZeros;
};

/// A few hundredths of a second, which can be spent before a picture is shown.
inline constexpr DirectBudget instantBudget = {2e8, 60'000};
/// About a second of work.
inline constexpr DirectBudget briefBudget = {1e10, 1'500'000};

/// B = A⁻¹, by sparse Cholesky where A is symmetric and definite and by sparse LU with pivoting otherwise.
/// The anchors of the known null space are held at zero. Throws a `Breakdown` if A is singular in any other
/// way, and an `InputError` if the factors would not fit in memory.
[[nodiscard]] MethodPtr directSolver(const OperatorPtr& a);

/// Null if the factorisation would exceed the budget, or breaks down.
[[nodiscard]] MethodPtr directSolverWithin(const DirectBudget& budget, const OperatorPtr& a);

/// The cost of the factorisation that `directSolver` would try first.
[[nodiscard]] DirectCost directCostOf(const Operator& a);
[[nodiscard]] bool isDirectSolveWithin(const DirectBudget& budget, const Operator& a);

/// A with its anchors held at zero: an equation that the others imply is replaced by one for each anchor,
/// whose column is cleared.
[[nodiscard]] SparsePtr withAnchorsHeld(const SparsePtr& a, const Ordering& equations,
                                        const Ordering& anchors);

} // namespace solverscope
