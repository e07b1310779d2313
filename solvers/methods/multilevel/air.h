#pragma once

#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/methods/multilevel/splitting.h"

namespace solverscope {

/// One-point interpolation, and a restriction for which R A vanishes on the fine unknowns within `distance`
/// (1 or 2) strong steps of each coarse one. Manteuffel, Ruge and Southworth, "Nonsymmetric algebraic
/// multigrid based on local approximate ideal restriction (ℓAIR)" (2018).
[[nodiscard]] Transfer airTransfer(const SparseMatrix& a, const SparseMatrix& dependences,
                                   const Splitting& roles, int distance);

/// A with the entries below `share` of their row's diagonal added to that.
[[nodiscard]] SparseMatrix lumped(const SparseMatrix& a, double share);

} // namespace solverscope
