#pragma once

#include "solvers/core/operator.h"

namespace solverscope {

[[nodiscard]] Ordering naturalOrder(Index size);

/// The nodes with an even sum of indices, counted from 1, and then the others. Without a grid: colour by
/// colour, from a greedy colouring of the graph of A.
[[nodiscard]] Ordering redBlackOrder(const Operator& a);

/// Reverse Cuthill-McKee on the graph of A + Aᵀ, from a pseudo-peripheral node of each component.
[[nodiscard]] Ordering reverseCuthillMcKeeOrder(const SparseMatrix& a);

/// Approximate minimum degree on the graph of A + Aᵀ.
[[nodiscard]] Ordering minimumDegreeOrder(const SparseMatrix& a);

/// By its name in the settings: "natural", "red-black", "rcm" or "amd".
[[nodiscard]] Ordering orderNamed(const std::string& name, const Operator& a);

} // namespace solverscope
