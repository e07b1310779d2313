#pragma once

#include "solvers/linalg/algebra.h"

#include <functional>

namespace solverscope {

/// Ritz values, so the true extremes lie no further in.
struct Extremes {
    double least = 0;
    double greatest = 0;
    bool hasLeastSettled = false;
    bool hasGreatestSettled = false;

    [[nodiscard]] double largestMagnitude() const { return std::max(-least, greatest); }
};

/// The extreme eigenvalues of the symmetric map that `apply` performs in place. It ends early once the one of
/// larger magnitude has settled to four digits, and the other one too if `needsBoth`.
[[nodiscard]] Extremes extremesByLanczos(const std::function<void(Vector&)>& apply, Index size,
                                         Index mostSteps, bool needsBoth);

} // namespace solverscope
