#include "app/cli/command_line.h"

#include <sys/resource.h>
#include <unistd.h>

#include <array>
#include <cstring>

namespace {

/// As it is loaded, OpenBLAS starts a thread for each core, which asks for its buffer until it gets it: under
/// `ulimit -v`, for ever. Only the environment can prevent that, so the program starts again with one that
/// does. This runs before any library is initialised, and may allocate nothing.
void restartIfAddressesAreLimited(int /*count*/, char** arguments, char** environment)
{
    rlimit space{};
    rlimit data{};
    if (getrlimit(RLIMIT_AS, &space) != 0 || getrlimit(RLIMIT_DATA, &data) != 0 ||
        (space.rlim_cur == RLIM_INFINITY && data.rlim_cur == RLIM_INFINITY)) {
        return;
    }
    static std::array setting = std::to_array("OPENBLAS_NUM_THREADS=1");
    static std::array<char*, 4096> changed = {setting.data()};
    for (std::size_t k = 0; environment[k] != nullptr; ++k) {
        if (k + 2 == changed.size() || std::strcmp(environment[k], setting.data()) == 0) {
            return;
        }
        changed[k + 1] = environment[k];
    }
    // By its own name, which the process then keeps.
    static std::array<char, 4096> path = {};
    if (readlink("/proc/self/exe", path.data(), path.size() - 1) > 0) {
        execve(path.data(), arguments, changed.data());
    }
}

[[gnu::section(".preinit_array"), gnu::used]] const auto beforeLibraries = restartIfAddressesAreLimited;

} // namespace

int main(int argc, char* argv[])
{
    return solverscope::runCommandLine({argv + 1, argv + argc});
}
