#pragma once

#include "solvers/linalg/grid.h"

namespace solverscope {

[[nodiscard]] Ordering naturalOrder(Index size);
/// The place of each unknown in `order`.
[[nodiscard]] Ordering inverseOrder(const Ordering& order);

/// The unknowns of the nodes with an even sum of indices, counted from 1, and then the others.
[[nodiscard]] Ordering redBlackOrder(const Grid& grid, int unknownsPerNode);

/// Colour by colour, from a greedy colouring of the graph of A + Aᵀ.
[[nodiscard]] Ordering colourOrder(const SparseMatrix& a);

/// Reverse Cuthill-McKee on the graph of A + Aᵀ, from a pseudo-peripheral node of each component.
[[nodiscard]] Ordering reverseCuthillMcKeeOrder(const SparseMatrix& a);

/// Approximate minimum degree on the graph of A + Aᵀ.
[[nodiscard]] Ordering minimumDegreeOrder(const SparseMatrix& a);

} // namespace solverscope
