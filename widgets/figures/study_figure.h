#pragma once

#include "widgets/plot/figure.h"
#include "workbench/study/study_run.h"

namespace solverscope {

/// One line for each row, over the columns that have an `x`, on logarithmic axes.
[[nodiscard]] Figure studyFigure(const StudyTable& table, const TableResults& results);

} // namespace solverscope
