#pragma once

#include "workbench/lesson/lesson.h"
#include "workbench/study/sweep.h"

namespace solverscope {

// Static web pages, which open from their folder and hold every frame as a picture. Nothing is written until
// all is drawn.

/// Throws an `InputError` if pages could not go there.
void checkWebFolder(const std::string& folder);

void writeRunPages(const Document& document, const std::string& folder);
/// The document has the views; the sweep gives the runs.
void writeSweepPages(const Sweep& sweep, const SweepResult& result, Document document,
                     const std::string& folder);
void writeLessonPages(const Lesson& lesson, const std::string& folder);
void writeCoursePages(const std::string& folder);

} // namespace solverscope
