#pragma once

#include "solvers/experiment/history.h"
#include "solvers/experiment/setup.h"

namespace solverscope {

/// The relative residual that rounding leaves even at the solution, if the run's tolerance is below that and
/// there is time for experiments.
[[nodiscard]] std::optional<double> floorAboveTolerance(const Setup& setup, const History& history);

} // namespace solverscope
