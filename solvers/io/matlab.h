#pragma once

#include "solvers/io/source.h"
#include "solvers/io/variable.h"

namespace solverscope {

/// Of version 5 or later.
[[nodiscard]] bool isMatlabFile(std::string_view bytes);
/// The matrices of every numeric class, also within cells and structs: "Problem.A", "runs(2).b", "c{3}".
[[nodiscard]] Variables parseMatlab(std::string_view bytes, const Source& source);

} // namespace solverscope
