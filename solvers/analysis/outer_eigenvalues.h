#pragma once

#include "solvers/analysis/iteration_matrix.h"
#include "solvers/analysis/mode.h"

namespace solverscope {

/// The eigenvalues of E = I − B A of largest magnitude, by the implicitly restarted Arnoldi method within a
/// fixed amount of work. The known null space of A is projected out.
[[nodiscard]] Eigenvalues outerEigenvalues(const Method& method,
                                           const std::function<void(const Eigenvalues&)>& onProgress = {});

/// What a few milliseconds of that find for a small problem: an estimate, to show until all have been
/// computed.
[[nodiscard]] Eigenvalues glimpseOfEigenvalues(const Method& method);

/// An eigenpair of D⁻¹ E D; empty if none converges.
[[nodiscard]] std::optional<Mode> outerModeNear(const Method& method, const Vector& scales, Complex target);

} // namespace solverscope
