#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// Pᵀ A P, where A has `size` consecutive unknowns a node and P has `width` columns for each coarse node. Its
/// values are those of `tripleProduct` to the bit, and zeros off the diagonal are not stored. Null where
/// that is as quick: for a small matrix, for blocks that are mostly empty, or for other sizes.
[[nodiscard]] SparsePtr galerkinByBlocks(const SparseMatrix& a, const SparseMatrix& p, int size, int width);

} // namespace solverscope
