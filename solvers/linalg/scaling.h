#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// The factors that give each row an absolute sum of 1 and a diagonal that is not negative. A row that is so
/// already, up to rounding, gets exactly 1. Throws an `InputError` for an empty row.
[[nodiscard]] Vector unitRowSumScales(const SparseMatrix& a);

/// diag(scales) · A
[[nodiscard]] SparseMatrix rowsScaled(const SparseMatrix& a, const Vector& scales);

struct Scales {
    Vector rows;
    Vector columns;

    /// diag(rows) · A · diag(columns)
    [[nodiscard]] SparseMatrix appliedTo(const SparseMatrix& a) const;
};

/// Whether a product of several numbers of this size could leave the range of doubles. Zero is not extreme.
[[nodiscard]] bool isExtreme(double size);
/// A factor near `size` that rounds nothing; 1 for zero, or for a number that is not finite.
[[nodiscard]] double powerOfTwoNear(double size);

/// The factors on the rows that make A symmetric, if any do: w_i |a_ij| = w_j |a_ji| along a spanning forest
/// of its strongest couplings. The largest entry of each tree becomes 1, so that a Dirichlet row, which is a
/// tree of its own, weighs no less than the rows that refer to it.
[[nodiscard]] Vector symmetrisingRowScales(const SparseMatrix& a);

/// The largest magnitude in each row, or 1 where that is 0.
[[nodiscard]] Vector largestInRows(const SparseMatrix& a);

/// Brings the largest entry of every row and column near 1, and keeps symmetry: Ruiz, "A scaling algorithm to
/// equilibrate both rows and columns norms in matrices" (2001).
[[nodiscard]] Scales equilibrationOf(const SparseMatrix& a);

} // namespace solverscope
