#pragma once

#include "solvers/core/anatomy.h"
#include "solvers/core/stages.h"
#include "widgets/plot/figure.h"

namespace solverscope {

/// The V, W or F of the stages that a cycle went through, with the stage `current` picked out.
[[nodiscard]] Figure cycleDiagram(const Hierarchy& levels, const std::vector<Stage>& stages,
                                  std::optional<int> current);

/// "pre-smoothing on level 1"
[[nodiscard]] QString describeStage(const Stage& stage);

} // namespace solverscope
