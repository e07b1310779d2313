#pragma once

#include "widgets/plot/figure.h"
#include "workbench/doctor/race.h"

namespace solverscope {

/// The time of each set-up that converged against its memory, numbered by its rank. A click sets "rank" to
/// that, counted from 0.
[[nodiscard]] Figure raceFigure(const Ranking& ranking);

} // namespace solverscope
