#pragma once

#include "solvers/linalg/algebra.h"

#include <optional>

// A matrix whose nodes have `size` consecutive unknowns each.
namespace solverscope {

/// The blocks that have a stored entry, each with its Frobenius norm.
[[nodiscard]] SparseMatrix blockNorms(const SparseMatrix& a, int size);

/// Gauss-Jordan elimination with pivoting, in place; false if it is singular.
[[nodiscard]] bool invertSmall(Eigen::Ref<DenseMatrix> block);

struct InverseBlocks {
    /// The inverse of the block diagonal of A.
    SparseMatrix matrix;
    /// The first node whose block has none; the matrix is then incomplete.
    std::optional<Index> singularNode = {};
};

[[nodiscard]] InverseBlocks inverseDiagonalBlocks(const SparseMatrix& a, int size);

} // namespace solverscope
