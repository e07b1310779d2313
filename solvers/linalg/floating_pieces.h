#pragma once

#include "solvers/linalg/stencil.h"
#include "solvers/linalg/subspace.h"

namespace solverscope {

// The part of a null space that the pattern and the row sums reveal. If all rows of a connected piece of the
// graph sum to zero, as with pure Neumann or periodic boundaries, the vector that is 1 on that piece is a
// null vector.

/// Whether the constants are null vectors. Most matrices are settled by their first row.
[[nodiscard]] bool allRowsSumToZero(const SparseMatrix& a);

/// The number of unknowns in each connected piece of the graph of the nonzero entries.
[[nodiscard]] std::vector<Index> sizesOfPieces(const SparseMatrix& a);

/// An unknown that is coupled to no other counts as a piece only if all rows sum to zero; otherwise its empty
/// row is more likely a mistake, which a solver should report.
[[nodiscard]] Subspace floatingPiecesOf(const SparseMatrix& a);
/// Pieces are sought only if all rows sum to zero. The grid must not be periodic.
[[nodiscard]] Subspace floatingPiecesOf(const Stencil& a);

} // namespace solverscope
