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

/// The largest magnitude in each row, or 1 where that is 0.
[[nodiscard]] Vector largestInRows(const SparseMatrix& a);

/// Brings the largest entry of every row and column near 1, and keeps symmetry: Ruiz, "A scaling algorithm to
/// equilibrate both rows and columns norms in matrices" (2001).
[[nodiscard]] Scales equilibrationOf(const SparseMatrix& a);

} // namespace solverscope
