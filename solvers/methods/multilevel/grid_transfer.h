#pragma once

#include "solvers/linalg/grid.h"

namespace solverscope {

/// Every second node of each direction that has more than `coarsest`, beginning at index `first`.
/// The nodes keep their positions, so any size can be coarsened.
[[nodiscard]] Grid everySecondNode(const Grid& fine, int first, int coarsest);

/// A uniform grid with half as many nodes in each direction. It is nested in the fine grid only for an odd
/// Dirichlet or an even periodic size.
[[nodiscard]] Grid uniformlyHalved(const Grid& fine);

/// Linear interpolation by position, towards zero at a Dirichlet boundary and constant towards a Neumann one.
[[nodiscard]] SparseMatrix linearProlongation(const GridAxis& fine, const GridAxis& coarse);
/// The tensor product of the linear interpolations in each direction.
[[nodiscard]] SparseMatrix multilinearProlongation(const Grid& fine, const Grid& coarse);

/// Linear interpolation on the triangles that the NW-SE diagonals cut the cells of a scalar 2D grid into.
[[nodiscard]] SparseMatrix sevenPointProlongation(const Grid& fine, const Grid& coarse);

} // namespace solverscope
