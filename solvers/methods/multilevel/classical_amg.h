#pragma once

#include "solvers/methods/multilevel/hierarchy.h"

namespace solverscope {

/// The two-pass C/F splitting and the interpolation of Ruge and Stüben, "Algebraic multigrid" (1987).
/// Unknown i depends strongly on j if −a_ij ≥ threshold · max_k(−a_ik), with signs taken relative to a_ii.
[[nodiscard]] Transfer classicalTransfer(const SparseMatrix& a, double threshold);

} // namespace solverscope
