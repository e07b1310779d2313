#include "solvers/experiment/history.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace solverscope {

const char* nameOf(Status status)
{
    constexpr std::array names = {"running", "converged", "limit", "stalled", "diverged", "breakdown"};
    return names.at(static_cast<std::size_t>(status));
}

bool History::isEstimated(int step) const
{
    return std::ranges::binary_search(estimatedSteps, step);
}

bool History::isFalselyConverged() const
{
    return std::ranges::count(findings, "false-convergence", &Finding::kind) > 0;
}

double History::rate(int upTo) const
{
    if (upTo < 1) {
        return NAN;
    }
    const int span = std::min(upTo, std::max(3, upTo / 4));
    return std::pow(judged(upTo) / judged(upTo - span), 1.0 / span);
}

bool History::isGrowing(double leastRate) const
{
    constexpr double clearGrowth = 10;
    return judged(iterations()) > clearGrowth * judged(0) && rate() > leastRate;
}

double History::workPerDigit(int step) const
{
    const double digits = residualBeforeStart ? std::log10(*residualBeforeStart / steps[step].residual)
                                              : std::log10(judged(0) / judged(step));
    return digits > 0 && std::isfinite(digits) ? work(step) / digits : NAN;
}

} // namespace solverscope
