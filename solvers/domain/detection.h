#pragma once

#include "solvers/domain/mesh.h"
#include "solvers/linalg/grid.h"

// Giving an imported matrix a place in space.
namespace solverscope {

/// The sizes of a grid, numbered with x fastest, on which every entry couples a node to one of its 2, 8 or
/// 26 neighbours; empty if there is none.
[[nodiscard]] std::vector<int> detectGridSizes(const SparseMatrix& a);

/// From "30x30". Throws an `InputError` for `key` unless the number of nodes divides `unknowns`.
[[nodiscard]] std::vector<int> parseGridSizes(const std::string& text, Index unknowns,
                                              const std::string& key);

/// The conditions at the two ends of each direction.
using Sides = std::array<std::array<Boundary, 2>, 3>;
[[nodiscard]] Sides allSides(Boundary boundary);

/// With the same mesh width in every direction.
[[nodiscard]] Grid gridOfSizes(const std::vector<int>& sizes, const Sides& sides);

/// A side is Neumann if, away from the other sides, its rows have the same sums as the next ones inwards:
/// nothing of their stencil has been cut off.
[[nodiscard]] Sides detectSides(const SparseMatrix& a, const std::vector<int>& sizes);

/// Joins each node to each two of its matrix neighbours that follow one another round it. For linear finite
/// elements those are the elements themselves. `coordinates` has a row (x, y) for each unknown.
[[nodiscard]] Mesh meshThrough(const SparseMatrix& a, const DenseMatrix& coordinates);

} // namespace solverscope
