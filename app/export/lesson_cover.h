#pragma once

#include "workbench/lesson/lesson.h"

#include <QImage>

namespace solverscope {

/// A small square picture of one view of the lesson, without any text. It runs that step.
[[nodiscard]] QImage coverOf(const Lesson& lesson, bool isDark);

} // namespace solverscope
