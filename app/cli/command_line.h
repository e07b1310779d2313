#pragma once

#include <string>
#include <vector>

namespace solverscope {

/// The whole program, given the words after its name. Returns the exit code.
[[nodiscard]] int runCommandLine(const std::vector<std::string>& words);

} // namespace solverscope
