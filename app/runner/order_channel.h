#pragma once

#include "solvers/experiment/setup.h"
#include "solvers/platform/monitor.h"

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <mutex>
#include <optional>

namespace solverscope {

/// From so many unknowns on, a solve keeps every core busy.
constexpr Index solvedOnAllCores = 200'000;

/// What the user wants of a run.
struct Orders {
    bool isPlaying = true;
    /// A step to go to, whether or not it has been computed yet.
    std::optional<int> target = {};
    /// A stage of the step from there, at which to stop and look.
    std::optional<int> stage = {};
    bool breaksOnGrowth = false;
    /// A factor on the usual pace; infinite for no pacing.
    double speed = 1;
    /// The run's set-up once more, now with its solution; null until that has been found.
    SetupPtr withSolution = {};
    bool isDismissed = false;
    /// Counts the changes, so that the solving thread can tell that there was one.
    long revision = 0;
};

/// Holds the one copy of the orders that counts. The GUI thread changes them, and so does the solving thread
/// when it breaks, so each changes only the members that it means to.
class OrderChannel {
public:
    using Clock = std::chrono::steady_clock;

    explicit OrderChannel(Orders orders) : m_orders(std::move(orders)) {}

    template <class Change>
    void change(const Change& change)
    {
        const std::scoped_lock lock(m_mutex);
        change(m_orders);
        ++m_orders.revision;
        m_changed.notify_all();
    }

    [[nodiscard]] Orders orders() const
    {
        const std::scoped_lock lock(m_mutex);
        return m_orders;
    }

    /// Waits for orders newer than `seen`, and tells whether they came before the deadline.
    bool awaitChange(const Orders& seen, Clock::time_point deadline = Clock::now() + std::chrono::hours(1))
    {
        std::unique_lock lock(m_mutex);
        return m_changed.wait_until(lock, deadline, [&] { return m_orders.revision != seen.revision; });
    }

    /// The solving thread says so while a large solve has no time to spare.
    void setFlatOut(bool isFlatOut) { m_isFlatOut = isFlatOut; }
    /// Whether analyses that can wait should. They would slow such a solve more than they take, so it gets a
    /// start, within which many end.
    [[nodiscard]] bool solveGoesFirst() const
    {
        return m_isFlatOut && Clock::now() - m_opened < std::chrono::seconds(30);
    }
    /// Waits for as long as that holds, with checkpoints.
    void letSolveGoFirst() const
    {
        while (solveGoesFirst()) {
            pauseFor(std::chrono::milliseconds(20));
        }
    }

private:
    std::atomic<bool> m_isFlatOut = false;
    Clock::time_point m_opened = Clock::now();
    mutable std::mutex m_mutex;
    std::condition_variable m_changed;
    Orders m_orders;
};

} // namespace solverscope
