#pragma once

#include "workbench/documents/document.h"
#include "workbench/study/study_run.h"
#include "workbench/study/sweep.h"

namespace solverscope {

/// Writes a table or a picture, as the ending of `path` says. A picture carries the best run.
void writeSweep(const Sweep& sweep, const SweepResult& result, const ViewSettings& style,
                const std::string& path);

/// Whether `path` asks for the study's plots rather than its tables. Throws an `InputError` if it asks for
/// neither.
[[nodiscard]] bool isStudyPicture(const Study& study, const std::string& path);
/// Plots need a QGuiApplication, and carry the first runs of the first plot.
void writeStudy(const Study& study, const StudyResults& results, const ViewSettings& style,
                const std::string& path);

} // namespace solverscope
