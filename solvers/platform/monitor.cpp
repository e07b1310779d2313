#include "solvers/platform/monitor.h"

#include "solvers/platform/errors.h"

#include <thread>
#include <utility>

namespace solverscope {
namespace {

struct ThreadState {
    Monitor* monitor = nullptr;
    double flops = 0;
};

ThreadState& thisThread()
{
    thread_local ThreadState state;
    return state;
}

} // namespace

bool Monitor::isCancelled() const
{
    return m_outer != nullptr && m_outer->isCancelled();
}

void Monitor::activityBegan(std::string_view activity)
{
    if (m_outer != nullptr) {
        m_outer->activityBegan(activity);
    }
}

void Monitor::progressed(double fraction)
{
    if (m_outer != nullptr) {
        m_outer->progressed(fraction);
    }
}

void Monitor::counted(std::string_view name, int steps)
{
    if (m_outer != nullptr) {
        m_outer->counted(name, steps);
    }
}

MonitorScope::MonitorScope(Monitor& monitor) : m_outer(std::exchange(thisThread().monitor, &monitor))
{
    monitor.m_outer = m_outer;
}

MonitorScope::~MonitorScope()
{
    thisThread().monitor = m_outer;
}

Monitor* currentMonitor()
{
    return thisThread().monitor;
}

void checkpoint()
{
    if (const Monitor* monitor = thisThread().monitor; monitor != nullptr && monitor->isCancelled()) {
        throw Cancelled();
    }
}

void checkpoint(double fraction)
{
    checkpoint();
    if (Monitor* monitor = thisThread().monitor) {
        monitor->progressed(fraction);
    }
}

void pauseFor(std::chrono::milliseconds time)
{
    const auto end = std::chrono::steady_clock::now() + time;
    while (std::chrono::steady_clock::now() < end) {
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
        checkpoint();
    }
}

void announceActivity(std::string_view activity)
{
    checkpoint();
    if (Monitor* monitor = thisThread().monitor) {
        monitor->activityBegan(activity);
    }
}

void announceCount(std::string_view name, int steps)
{
    if (Monitor* monitor = thisThread().monitor) {
        monitor->counted(name, steps);
    }
}

void countFlops(std::ptrdiff_t flops)
{
    thisThread().flops += static_cast<double>(flops);
}

double flopsSoFar()
{
    return thisThread().flops;
}

} // namespace solverscope
