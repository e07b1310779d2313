#pragma once

#include "solvers/linalg/grid.h"
#include "solvers/linalg/intergrid.h"

namespace solverscope {

/// P = `multilinearProlongation` and R = scale · Pᵀ. Where every second node of each x-line is kept, between
/// Dirichlet ends, they work a line at a time and without a matrix.
[[nodiscard]] IntergridPtr multilinearIntergrid(const Grid& fine, const Grid& coarse, double scale = 1);

} // namespace solverscope
