#pragma once

#include "widgets/plot/figure.h"
#include "workbench/study/study_run.h"

namespace solverscope {

/// One line for each row: its history if the table has one, and else its values over the columns that have an
/// `x`.
[[nodiscard]] Figure studyFigure(const StudyTable& table, const TableResults& results);

} // namespace solverscope
