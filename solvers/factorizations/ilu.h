#pragma once

#include "solvers/factorizations/factors.h"

namespace solverscope {

/// The pattern of ILU(k): the entries of A have level 0, fill has the sum of its parents' levels plus one,
/// and entries above `level` are left out. The diagonal is always in. The values are the levels.
[[nodiscard]] SparseMatrix levelsOfFill(const SparseMatrix& a, int level);

/// Gaussian elimination restricted to `pattern`, which must contain the diagonal, so that L U = A there.
/// With `modified`, what falls outside is added to the pivot instead, so that L U and A have equal row sums.
[[nodiscard]] Factors factorOnPattern(const OrderedMatrix& a, const SparseMatrix& pattern,
                                      bool modified = false);

} // namespace solverscope
