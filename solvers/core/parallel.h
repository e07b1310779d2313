#pragma once

#include <cstddef>

namespace solverscope {

/// Calls `body(i)` for 0 ≤ i < count, on all cores when `work` (about the number of entries touched) repays
/// starting them. The calls must be independent and must not throw; results then do not depend on the
/// number of threads.
template <class Body>
void parallelFor(std::ptrdiff_t count, std::ptrdiff_t work, const Body& body)
{
    constexpr std::ptrdiff_t leastParallelWork = 1'000'000;
    if (work < leastParallelWork) {
        for (std::ptrdiff_t i = 0; i < count; ++i) {
            body(i);
        }
        return;
    }
#pragma omp parallel for schedule(static)
    for (std::ptrdiff_t i = 0; i < count; ++i) {
        body(i);
    }
}

} // namespace solverscope
