#pragma once

#include "solvers/core/problem.h"

namespace solverscope {

/// A legacy VTK file with one value for each unknown in each field: on the problem's mesh or grid, or else
/// along the row numbers. A system's components become arrays of their own.
[[nodiscard]] std::string toVtk(const Problem& problem,
                                const std::vector<std::pair<std::string, Vector>>& fields);

} // namespace solverscope
