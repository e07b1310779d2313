#pragma once

#include "solvers/analysis/local_fourier.h"
#include "solvers/experiment/setup.h"

namespace solverscope {

/// The prediction of local Fourier analysis, held against what the method does on its own grid. Where the two
/// differ, experiments find the reason, and the standing gives it.
[[nodiscard]] Prediction checkedPrediction(const Setup& setup);

} // namespace solverscope
