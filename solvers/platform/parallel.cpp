#include "solvers/platform/parallel.h"

#include "solvers/platform/monitor.h"

#include <algorithm>
#include <atomic>
#include <exception>
#include <omp.h>
#include <sys/resource.h>
#include <tuple>
#include <unistd.h>
#include <utility>
#include <vector>

namespace solverscope {

namespace {

/// Lets a task on another thread see whether its caller has been cancelled, and keeps its progress to itself.
class TaskMonitor : public Monitor {
public:
    explicit TaskMonitor(const Monitor* caller) : m_caller(caller) {}

    [[nodiscard]] bool isCancelled() const override { return m_caller != nullptr && m_caller->isCancelled(); }
    void progressed(double /*fraction*/) override {}

private:
    const Monitor* m_caller;
};

std::atomic<int>& sideWorkers()
{
    static std::atomic<int> count = 0;
    return count;
}

const int threadsAtStart = omp_get_max_threads();

/// Work for every thread of a parallel region. Its two atomics repeat the order that OpenMP keeps anyway,
/// where a thread sanitizer can see it, so that the work itself can be checked for races.
class Team {
public:
    explicit Team(std::function<void()> work) : m_work(std::move(work)) {}

    void run()
    {
        m_hasBegun = true;
        forkAndJoin();
        std::ignore = m_finished.load();
    }

private:
    [[gnu::noinline]] __attribute__((no_sanitize("thread"))) void forkAndJoin()
    {
#pragma omp parallel
        takePart();
    }

    [[gnu::noinline]] void takePart()
    {
        std::ignore = m_hasBegun.load();
        m_work();
        ++m_finished;
    }

    std::function<void()> m_work;
    std::atomic<bool> m_hasBegun = false;
    std::atomic<int> m_finished = 0;
};

} // namespace

void runTasks(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t)>& task)
{
    Monitor* const caller = currentMonitor();
    std::vector<std::exception_ptr> errors(count);
    std::atomic<std::ptrdiff_t> flopsElsewhere = 0;
    std::atomic<std::ptrdiff_t> done = 0;
    const auto perform = [&](std::ptrdiff_t i) {
        const double flopsBefore = flopsSoFar();
        try {
            TaskMonitor monitor(caller);
            const MonitorScope scope(monitor);
            checkpoint();
            task(i);
        } catch (...) {
            errors[i] = std::current_exception();
        }
        ++done;
        if (omp_get_thread_num() != 0) {
            flopsElsewhere += static_cast<std::ptrdiff_t>(flopsSoFar() - flopsBefore);
        } else if (caller != nullptr) {
            caller->progressed(static_cast<double>(done) / static_cast<double>(count));
        }
    };
    std::atomic<std::ptrdiff_t> next = 0;
    Team([&] {
        for (std::ptrdiff_t i = next++; i < count; i = next++) {
            perform(i);
        }
    }).run();
    countFlops(flopsElsewhere);
    for (const std::exception_ptr& error : errors) {
        if (error) {
            std::rethrow_exception(error);
        }
    }
}

std::ptrdiff_t threadsFor(std::ptrdiff_t work)
{
    constexpr std::ptrdiff_t leastParallelWork = 1'000'000;
    return work < leastParallelWork ? 1 : omp_get_max_threads();
}

void runInPieces(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t, std::ptrdiff_t)>& body)
{
    // An exception that left the region would end the program.
    std::exception_ptr error;
    std::atomic<bool> hasFailed = false;
    Team([&] {
        const std::ptrdiff_t piece = omp_get_thread_num();
        const std::ptrdiff_t pieces = omp_get_num_threads();
        try {
            body(count * piece / pieces, count * (piece + 1) / pieces);
        } catch (...) {
            if (!hasFailed.exchange(true)) {
                error = std::current_exception();
            }
        }
    }).run();
    if (error) {
        std::rethrow_exception(error);
    }
}

SerialScope::SerialScope() : m_levels(omp_get_max_active_levels())
{
    omp_set_max_active_levels(0);
}

SerialScope::~SerialScope()
{
    omp_set_max_active_levels(m_levels);
}

SideWork::SideWork() : m_threads(omp_get_max_threads())
{
    useThreads(1);
    ++sideWorkers();
}

SideWork::~SideWork()
{
    --sideWorkers();
    useThreads(m_threads);
}

int coresLeftBySideWork()
{
    return std::clamp(omp_get_num_procs() - sideWorkers(), 1, threadsAtStart);
}

void useThreads(int count)
{
    omp_set_num_threads(count);
}

void yieldToOtherThreads(bool toTheUtmost)
{
    useThreads(1);
    setpriority(PRIO_PROCESS, gettid(), toTheUtmost ? 19 : 10); // On Linux this affects the one thread.
}

} // namespace solverscope
