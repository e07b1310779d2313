#pragma once

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/core/method.h"

namespace solverscope {

/// Whether A is symmetric, and B proves so on two random vectors.
[[nodiscard]] bool hasSymmetricFactors(const Method& method);

/// All eigenvalues of E = I − B A but those of the known null space of A. With ±A = C Cᵀ they are those of
/// the symmetric matrix I ∓ Cᵀ B C, which is several times quicker than the general problem. Empty unless A
/// and B are symmetric and A is definite beyond that null space.
[[nodiscard]] std::vector<ComputedEigenvalue> selfAdjointEigenvalues(const Method& method);

} // namespace solverscope
