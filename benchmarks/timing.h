#pragma once

#include "solvers/platform/stopwatch.h"

#include <algorithm>
#include <functional>
#include <vector>

namespace solverscope {

[[nodiscard]] inline double medianOf(std::vector<double> values)
{
    std::ranges::sort(values);
    return values[values.size() / 2];
}

[[nodiscard]] inline double secondsOf(const std::function<void()>& work)
{
    const Stopwatch stopwatch;
    work();
    return stopwatch.seconds();
}

/// Calls the two in turn, and gives the median of what each returns.
[[nodiscard]] inline std::pair<double, double> inTurn(int repeats, const std::function<double()>& first,
                                                      const std::function<double()>& second)
{
    std::vector<double> firsts;
    std::vector<double> seconds;
    for (int k = 0; k < repeats; ++k) {
        firsts.push_back(first());
        seconds.push_back(second());
    }
    return {medianOf(firsts), medianOf(seconds)};
}

} // namespace solverscope
