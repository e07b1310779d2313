#pragma once

#include "solvers/study/sweep.h"

namespace solverscope {

/// Writes a table or a picture, as the ending of `path` says.
void writeSweep(const Sweep& sweep, const SweepResult& result, const std::string& path);

} // namespace solverscope
