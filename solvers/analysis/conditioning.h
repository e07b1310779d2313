#pragma once

#include "solvers/analysis/standing.h"
#include "solvers/methods/factorizations/direct.h"

#include <cmath>

namespace solverscope {

/// How near A is to a singular matrix, beyond the null space that has been found.
struct Conditioning {
    /// The largest singular value over the least that is not zero; NaN if it is not known.
    double number = NAN;
    /// The same with the rows and columns equilibrated, and the anchors of the null space held. NaN without a
    /// factorisation.
    double equilibrated = NAN;
    /// Whether `number` may be far too small.
    bool isLowerBound = false;
};

/// By the Lanczos process on A and on its inverse or, if A cannot be factorised within the budget, on a
/// symmetric A alone.
[[nodiscard]] Conditioning conditioningOf(const Operator& a, const NullSpace& nullSpace,
                                          const DirectBudget& budget);

} // namespace solverscope
