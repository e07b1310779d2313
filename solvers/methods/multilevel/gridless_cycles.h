#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// Whether geometric multigrid has levels for a matrix that is on no plain grid: staggered grids, splines of
/// the same degree on fewer elements, or the low bands of a wavelet.
[[nodiscard]] bool hasCycleWithoutGrid(const Settings& settings, const MethodContext& context);
[[nodiscard]] MethodPtr cycleWithoutGrid(const Settings& settings, const MethodContext& context);

} // namespace solverscope
