#pragma once

#include <atomic>

// Vector instructions, chosen at run time. No variant fuses a multiplication with an addition or reorders a
// sum, so results do not depend on the processor.
namespace solverscope {

/// Tests clear this to run what an older processor would.
inline std::atomic<bool> mayUseWideVectors = true;

#if defined(__x86_64__)
template <class Body>
[[gnu::target("avx2"), gnu::flatten]] void callWithAvx2(const Body& body)
{
    body();
}
#endif

/// Calls `body`, compiled with all that it calls for the widest vectors of this processor.
template <class Body>
void vectorised(const Body& body)
{
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx2") && mayUseWideVectors.load(std::memory_order_relaxed)) {
        callWithAvx2(body);
        return;
    }
#endif
    body();
}

} // namespace solverscope
