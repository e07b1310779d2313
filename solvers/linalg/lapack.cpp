#include "solvers/linalg/lapack.h"

#include "solvers/platform/errors.h"

#include <mutex>
#include <sys/mman.h>

namespace solverscope {

void prepareLapack()
{
    thread_local bool isPrepared = false;
    if (isPrepared) {
        return;
    }
    static std::once_flag once;
    std::call_once(once, [] { openblas_set_num_threads(1); });
    // OpenBLAS would ask for its buffer until it gets it. So the room is tried first, and then taken at once.
    constexpr std::size_t bufferSize = std::size_t{132} << 20;
    void* const trial = mmap(nullptr, bufferSize, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (trial == MAP_FAILED) {
        throw InputError("there is not enough memory for the 128 MB that dense linear algebra needs; raise "
                         "the limit (ulimit -v)");
    }
    munmap(trial, bufferSize);
    double one = 1;
    LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', 1, &one, 1);
    isPrepared = true;
}

} // namespace solverscope
