#include "solvers/platform/memory.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>

namespace solverscope {
namespace {

double measureMemoryLimit()
{
    double limit = static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
    if (rlimit space{}; getrlimit(RLIMIT_AS, &space) == 0 && space.rlim_cur != RLIM_INFINITY) {
        limit = std::min(limit, static_cast<double>(space.rlim_cur));
    }
    for (const char* path : {"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"}) {
        if (double bytes = 0; std::ifstream(path) >> bytes && bytes > 0) {
            limit = std::min(limit, bytes);
        }
    }
    return limit;
}

} // namespace

double memoryLimit()
{
    static const double limit = measureMemoryLimit();
    return limit;
}

void requireMemory(double bytes, const char* key, const std::string& what)
{
    if (bytes > memoryLimit()) {
        throw InputError(key, fmt::format("{} would need about {} of memory, and this machine offers {}; "
                                          "choose a smaller size or a leaner method",
                                          what, formatBytes(bytes), formatBytes(memoryLimit())));
    }
}

void requireRoomForMatrix(double entries, const char* key, const char* what, double copies)
{
    if (const double bytes = copies * entries * bytesPerEntry; bytes > memoryLimit()) {
        requireMemory(bytes, key, what);
    }
    if (entries > mostMatrixEntries) {
        throw InputError(key, fmt::format("{} would exceed the limit of 2³¹ matrix entries; "
                                          "choose a smaller size or a leaner method",
                                          what));
    }
}

} // namespace solverscope
