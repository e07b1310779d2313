#pragma once

#include <array>
#include <cstddef>
#include <functional>
#include <numeric>

namespace solverscope {

/// Cuts [0, count) into one piece for each core and calls `body(first, end)` for each.
void runInPieces(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t, std::ptrdiff_t)>& body);

/// How many threads `work` (about the number of entries touched) repays starting.
[[nodiscard]] std::ptrdiff_t threadsFor(std::ptrdiff_t work);

/// Calls `body(first, end)` for pieces of [0, count), on `threadsFor(work)` threads. The pieces must be
/// independent; results then do not depend on the number of threads. An exception, such as a failed
/// allocation, is passed on once all pieces have ended.
template <class Body>
void parallelPieces(std::ptrdiff_t count, std::ptrdiff_t work, const Body& body)
{
    if (threadsFor(work) == 1) {
        body(0, count);
    } else {
        runInPieces(count, std::cref(body));
    }
}

/// Calls `body(i)` for 0 ≤ i < count, in such pieces.
template <class Body>
void parallelFor(std::ptrdiff_t count, std::ptrdiff_t work, const Body& body)
{
    parallelPieces(count, work, [&body](std::ptrdiff_t first, std::ptrdiff_t end) {
        for (std::ptrdiff_t i = first; i < end; ++i) {
            body(i);
        }
    });
}

/// The sum of `part(first, length)` over pieces of [0, count). The pieces depend on `count` alone, so the
/// rounding does too.
template <class Part>
[[nodiscard]] double parallelSum(std::ptrdiff_t count, const Part& part)
{
    constexpr std::ptrdiff_t leastLong = 200'000;
    if (count < leastLong) {
        return part(0, count);
    }
    constexpr std::ptrdiff_t pieces = 64;
    std::array<double, pieces> sums = {};
    parallelFor(pieces, 5 * count, [&](std::ptrdiff_t k) {
        const std::ptrdiff_t first = count * k / pieces;
        sums[k] = part(first, count * (k + 1) / pieces - first);
    });
    return std::accumulate(sums.begin(), sums.end(), 0.0);
}

/// Calls `task(i)` for 0 ≤ i < count on all cores. The tasks may throw and be cancelled, and their flops
/// count for the caller. Of several exceptions, that of the first task is passed on.
void runTasks(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t)>& task);

/// While it lives, the calling thread runs every parallel region alone, even where a library insists on a
/// number of threads.
class SerialScope {
public:
    SerialScope();
    SerialScope(const SerialScope&) = delete;
    SerialScope& operator=(const SerialScope&) = delete;
    ~SerialScope();

private:
    int m_levels;
};

/// While it lives, the calling thread works on one core, which a solve that heeds `coresLeftBySideWork`
/// leaves to it. Threads that wait for each other lose far more by sharing a core than by doing without it.
class SideWork {
public:
    SideWork();
    SideWork(const SideWork&) = delete;
    SideWork& operator=(const SideWork&) = delete;
    ~SideWork();

private:
    int m_threads;
};

/// At least 1, and at most the threads that the program was started with.
[[nodiscard]] int coresLeftBySideWork();

/// Makes the calling thread's kernels use so many threads from now on.
void useThreads(int count);
/// Makes the calling thread use one core, at a low priority or the lowest, from now on.
void yieldToOtherThreads(bool toTheUtmost = false);

} // namespace solverscope
