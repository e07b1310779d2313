#pragma once

#include "solvers/platform/errors.h"
#include "solvers/platform/stopwatch.h"

namespace solverscope {

/// A monitor that cancels the work after so many seconds, and keeps its progress to itself.
class TimeLimit : public Monitor {
public:
    explicit TimeLimit(double seconds) : m_seconds(seconds) {}

    [[nodiscard]] bool isCancelled() const override
    {
        return Monitor::isCancelled() || elapsed() > m_seconds;
    }
    void activityBegan(std::string_view /*activity*/) override {}
    void progressed(double /*fraction*/) override {}

    [[nodiscard]] double elapsed() const { return m_clock.seconds(); }

    /// Does `work` under this limit and tells whether it came to its end. A cancellation from further out is
    /// passed on.
    template <class Work>
    [[nodiscard]] bool completes(const Work& work)
    {
        try {
            const MonitorScope scope(*this);
            checkpoint();
            work();
            return true;
        } catch (const Cancelled&) {
            checkpoint();
            return false;
        }
    }

private:
    double m_seconds;
    Stopwatch m_clock;
};

} // namespace solverscope
