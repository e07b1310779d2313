#pragma once

#include "widgets/figures/scene.h"

// What the status line and the captions say about the step that is shown. Between the iterates that a trace
// has kept, the residual is only an estimate.
namespace solverscope {

/// "residual 3.6×10⁻⁹"
[[nodiscard]] QString residualText(const Scene& scene);
/// "measured rate 0.166"; empty before the first step.
[[nodiscard]] QString rateText(const Scene& scene);
/// "converged in 11 steps"
[[nodiscard]] QString outcomeText(const History& history);

} // namespace solverscope
