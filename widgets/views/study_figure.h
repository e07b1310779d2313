#pragma once

#include "solvers/study/study_run.h"
#include "widgets/plot/figure.h"

namespace solverscope {

/// One line for each row, over the columns that have an `x`, on logarithmic axes.
[[nodiscard]] Figure studyFigure(const StudyTable& table, const TableResults& results);

} // namespace solverscope
