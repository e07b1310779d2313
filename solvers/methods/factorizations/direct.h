#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// B = A⁻¹, by sparse Cholesky where A is symmetric and definite and by sparse LU with pivoting otherwise.
/// A singular A (see `Operator::isSingular`) is solved with its last unknown held at zero.
/// Throws a `Breakdown` if A is singular in any other way.
[[nodiscard]] MethodPtr directSolver(const OperatorPtr& a);

} // namespace solverscope
