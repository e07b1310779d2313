#pragma once

#include "solvers/io/matrix_file.h"

namespace solverscope {

[[nodiscard]] bool isMatlabFile(std::string_view bytes);
/// Version 5 to 7.3. The fields of a struct are called "Problem.A". What is no matrix of doubles is left out.
[[nodiscard]] Variables parseMatlab(std::string_view bytes, const std::string& name);

} // namespace solverscope
