#pragma once

#include "solvers/core/method.h"
#include "solvers/methods/factorizations/factors.h"

namespace solverscope {

/// The pattern of ILU(k): the entries of A have level 0, fill has the sum of its parents' levels plus one,
/// and entries above `level` are left out. The diagonal is always in. The values are the levels.
[[nodiscard]] SparseMatrix levelsOfFill(const SparseMatrix& a, int level);

/// Gaussian elimination restricted to `pattern`, which must contain the diagonal, so that L U = A there.
/// With `modified`, what falls outside is added to the pivot instead, so that L U and A have equal row sums.
[[nodiscard]] Factors factorOnPattern(const OrderedMatrix& a, const SparseMatrix& pattern,
                                      bool modified = false);

/// The pattern with the given offsets at every node of a scalar grid, without any that would wrap round.
[[nodiscard]] SparseMatrix patternOfOffsets(Grid grid, const std::vector<Node>& offsets);
/// Incomplete LU on that pattern, in the natural order.
[[nodiscard]] MethodPtr factorizationOnOffsets(const std::string& title, const OperatorPtr& a,
                                               const std::vector<Node>& offsets);

} // namespace solverscope
