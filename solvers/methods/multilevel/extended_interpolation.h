#pragma once

#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/methods/multilevel/splitting.h"

namespace solverscope {

/// Extended+i, which also reaches the coarse unknowns of an unknown's strong fine neighbours. De Sterck,
/// Falgout, Nolting and Yang, "Distance-two interpolation for parallel algebraic multigrid" (2008). Each row
/// keeps its `mostWeights` largest weights, scaled to its former sum; 0 keeps all.
[[nodiscard]] Transfer extendedTransfer(const SparseMatrix& a, const SparseMatrix& dependences,
                                        const Splitting& roles, int mostWeights);

} // namespace solverscope
