#pragma once

#include <chrono>
#include <cstddef>
#include <string_view>

namespace solverscope {

/// Watches, and can cancel, the numerical work of one thread. Without one the hooks below do nothing.
class Monitor {
public:
    Monitor() = default;
    Monitor(const Monitor&) = delete;
    Monitor& operator=(const Monitor&) = delete;
    virtual ~Monitor() = default;

    // Monitors nest: by default each of these passes on to the monitor that was watching before.
    [[nodiscard]] virtual bool isCancelled() const;
    virtual void activityBegan(std::string_view activity);
    virtual void progressed(double fraction);

    virtual void counted(std::string_view name, int steps);

private:
    friend class MonitorScope;
    Monitor* m_outer = nullptr;
};

/// Makes `monitor` watch the calling thread for the lifetime of this object.
class MonitorScope {
public:
    explicit MonitorScope(Monitor& monitor);
    MonitorScope(const MonitorScope&) = delete;
    MonitorScope& operator=(const MonitorScope&) = delete;
    ~MonitorScope();

private:
    Monitor* m_outer;
};

/// The monitor of the calling thread; null if it has none.
[[nodiscard]] Monitor* currentMonitor();

/// Throws `Cancelled` if the work is no longer wanted.
void checkpoint();
/// Throws likewise, and reports how much of the current activity is done.
void checkpoint(double fraction);
/// Sleeps, with checkpoints.
void pauseFor(std::chrono::milliseconds time);
void announceActivity(std::string_view activity);

/// Reports the steps that an inner iteration took. A run keeps their mean for each name.
void announceCount(std::string_view name, int steps);

/// Kernels add the floating-point operations that they perform to a counter of the calling thread.
void countFlops(std::ptrdiff_t flops);
[[nodiscard]] double flopsSoFar();

} // namespace solverscope
