#pragma once

#include "solvers/analysis/iteration_matrix.h"

namespace solverscope {

/// The eigenvalues of E = I − B A of largest magnitude, by the implicitly restarted Arnoldi method within a
/// fixed amount of work. Constants are projected out if they are in the null space of A.
[[nodiscard]] Eigenvalues outerEigenvalues(const Method& method,
                                           const std::function<void(const Eigenvalues&)>& onProgress = {});

} // namespace solverscope
