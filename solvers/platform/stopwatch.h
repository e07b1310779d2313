#pragma once

#include "solvers/platform/monitor.h"

#include <chrono>

namespace solverscope {

/// The wall-clock time, and the calling thread's flops, since construction.
class Stopwatch {
public:
    [[nodiscard]] double seconds() const
    {
        return std::chrono::duration<double>(Clock::now() - m_start).count();
    }
    [[nodiscard]] double flops() const { return flopsSoFar() - m_flopsAtStart; }

private:
    using Clock = std::chrono::steady_clock;

    Clock::time_point m_start = Clock::now();
    double m_flopsAtStart = flopsSoFar();
};

} // namespace solverscope
