#pragma once

#include "solvers/core/algebra.h"

namespace solverscope {

/// The factors that give each row an absolute sum of 1 and a diagonal that is not negative. A row that is so
/// already, up to rounding, gets exactly 1. Throws an `InputError` for an empty row.
[[nodiscard]] Vector unitRowSumScales(const SparseMatrix& a);

/// diag(scales) · A
[[nodiscard]] SparseMatrix rowsScaled(const SparseMatrix& a, const Vector& scales);

} // namespace solverscope
