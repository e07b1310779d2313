#include "solvers/platform/worker.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/monitor.h"

#include <atomic>
#include <mutex>
#include <thread>
#include <utility>

namespace solverscope {
namespace {

std::atomic<int>& liveThreads()
{
    static std::atomic<int> count = 0;
    return count;
}

/// Cancels a job once the worker has moved on to a later generation.
class GenerationMonitor : public Monitor {
public:
    explicit GenerationMonitor(const std::atomic<long>& current) : m_current(&current), m_own(current) {}

    [[nodiscard]] bool isCancelled() const override { return *m_current != m_own; }

private:
    const std::atomic<long>* m_current;
    long m_own;
};

} // namespace

struct Worker::Queue : std::enable_shared_from_this<Queue> {
    /// One thread for the current job and one for a cancelled job that has not noticed yet.
    static constexpr int mostThreads = 2;

    std::mutex mutex;
    std::atomic<long> generation = 0;
    Job pending;
    int threads = 0;
    bool currentIsRunning = false;

    /// Call with the mutex held.
    void startThreadIfNeeded()
    {
        if (!pending || currentIsRunning || threads == mostThreads) {
            return;
        }
        ++threads;
        ++liveThreads();
        std::thread([self = shared_from_this()]() mutable {
            std::exchange(self, nullptr)->drain();
            --liveThreads();
            liveThreads().notify_all();
        }).detach();
    }

    void drain()
    {
        std::unique_lock lock(mutex);
        while (pending && !currentIsRunning) {
            currentIsRunning = true;
            GenerationMonitor monitor(generation);
            Job job = std::exchange(pending, nullptr);
            lock.unlock();
            run(std::move(job), monitor);
            lock.lock();
            if (!monitor.isCancelled()) {
                currentIsRunning = false;
            }
        }
        --threads;
    }

    /// Takes the job by value so that what it holds is freed outside the lock.
    static void run(Job job, Monitor& monitor)
    {
        const MonitorScope scope(monitor);
        try {
            std::exchange(job, nullptr)();
        } catch (const Cancelled&) {
            return;
        }
    }
};

Worker::Worker() : m_queue(std::make_shared<Queue>()) {}

Worker::~Worker()
{
    cancel();
}

void Worker::enqueue(Job job)
{
    const std::scoped_lock lock(m_queue->mutex);
    m_queue->pending = std::move(job);
    m_queue->startThreadIfNeeded();
}

void Worker::replace(Job job)
{
    cancel();
    enqueue(std::move(job));
}

void Worker::cancel()
{
    const std::scoped_lock lock(m_queue->mutex);
    ++m_queue->generation;
    m_queue->currentIsRunning = false;
    m_queue->pending = nullptr;
}

bool Worker::anyIsBusy()
{
    return liveThreads() > 0;
}

void Worker::waitForAll()
{
    for (int count = liveThreads(); count > 0; count = liveThreads()) {
        liveThreads().wait(count);
    }
}

} // namespace solverscope
