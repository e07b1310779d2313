#pragma once

#include <functional>
#include <memory>

namespace solverscope {

/// Runs jobs in the background, one at a time, keeping only the newest that has not begun.
///
/// Nothing here ever blocks the caller. A job that is cancelled inside a library call that cannot be
/// interrupted (LAPACK, a sparse direct solve) is left to finish on its own, so a job must own all that it
/// touches, and it must not let any exception but `Cancelled` escape.
class Worker {
public:
    /// A `Monitor` watches the job, so `checkpoint()` throws once it is cancelled.
    using Job = std::function<void()>;

    Worker();
    Worker(const Worker&) = delete;
    Worker& operator=(const Worker&) = delete;
    ~Worker();

    /// Runs `job` after the one in progress.
    void enqueue(Job job);
    /// Cancels the job in progress and runs `job` without waiting for that one to notice.
    void replace(Job job);
    void cancel();

    /// Whether any job of any worker, cancelled ones included, is still running.
    [[nodiscard]] static bool anyIsBusy();
    static void waitForAll();

private:
    struct Queue;
    std::shared_ptr<Queue> m_queue;
};

} // namespace solverscope
