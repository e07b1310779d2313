#pragma once

#include <cstddef>
#include <functional>

namespace solverscope {

/// Cuts [0, count) into one piece for each core and calls `body(first, end)` for each.
void runInPieces(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t, std::ptrdiff_t)>& body);

/// Calls `body(i)` for 0 ≤ i < count, on all cores when `work` (about the number of entries touched) repays
/// starting them. The calls must be independent and must not throw; results then do not depend on the
/// number of threads.
template <class Body>
void parallelFor(std::ptrdiff_t count, std::ptrdiff_t work, const Body& body)
{
    const auto piece = [&body](std::ptrdiff_t first, std::ptrdiff_t end) {
        for (std::ptrdiff_t i = first; i < end; ++i) {
            body(i);
        }
    };
    constexpr std::ptrdiff_t leastParallelWork = 1'000'000;
    if (work < leastParallelWork) {
        piece(0, count);
    } else {
        runInPieces(count, piece);
    }
}

/// Calls `task(i)` for 0 ≤ i < count on all cores. The tasks may throw and be cancelled, and their flops
/// count for the caller. Of several exceptions, that of the first task is passed on.
void runTasks(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t)>& task);

/// Makes the calling thread use one core, at a low priority, from now on.
void yieldToOtherThreads();

} // namespace solverscope
