#include "solvers/core/parallel.h"

#include <omp.h>
#include <sys/resource.h>
#include <unistd.h>

namespace solverscope {

void runInPieces(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t, std::ptrdiff_t)>& body)
{
#pragma omp parallel
    {
        const std::ptrdiff_t piece = omp_get_thread_num();
        const std::ptrdiff_t pieces = omp_get_num_threads();
        body(count * piece / pieces, count * (piece + 1) / pieces);
    }
}

void yieldToOtherThreads()
{
    omp_set_num_threads(1);
    constexpr int niceness = 10;
    setpriority(PRIO_PROCESS, gettid(), niceness); // On Linux this affects the one thread.
}

} // namespace solverscope
