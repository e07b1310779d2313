#pragma once

#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/methods/multilevel/splitting.h"

namespace solverscope {

/// The interpolation of Ruge and Stüben, "Algebraic multigrid" (1987), for a splitting that has had its
/// second pass.
[[nodiscard]] Transfer classicalTransfer(const SparseMatrix& a, const SparseMatrix& dependences,
                                         const Splitting& roles);

} // namespace solverscope
