#pragma once

#include "solvers/core/breakdown.h"
#include "solvers/linalg/scaling.h"

namespace solverscope {

struct Matching {
    /// Row `rows[j]` goes to place j.
    Ordering rows;
    /// In the original order. They make the matched entries ±1 and no other entry larger.
    Scales scales;
};

/// The order of rows that maximises the product of the diagonal's magnitudes, by shortest augmenting paths:
/// Duff and Koster, "On algorithms for permuting large entries to the diagonal of a sparse matrix" (2001).
/// Throws a `Breakdown` if no order gives a diagonal without zeros.
[[nodiscard]] Matching largestProductMatching(const SparseMatrix& a);

} // namespace solverscope
