#pragma once

#include "workbench/study/study_run.h"
#include "workbench/study/sweep.h"

namespace solverscope {

/// Writes a table or a picture, as the ending of `path` says.
void writeSweep(const Sweep& sweep, const SweepResult& result, const std::string& path);

/// Whether `path` asks for the study's plots rather than its tables. Throws an `InputError` if it asks for
/// neither.
[[nodiscard]] bool isStudyPicture(const Study& study, const std::string& path);
/// Plots need a QGuiApplication.
void writeStudy(const Study& study, const StudyResults& results, const std::string& path);

} // namespace solverscope
