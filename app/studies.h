#pragma once

#include "solvers/study/study_run.h"

namespace solverscope {

/// The studies of resources/studies.
[[nodiscard]] std::vector<std::string> studyNames();
/// Without reading the whole study.
[[nodiscard]] std::string studyTitle(const std::string& name);

/// One of those, or else the user's file of that path. Throws an `InputError` if it is neither.
[[nodiscard]] Study openStudy(const std::string& nameOrPath);

/// Whether `path` asks for the study's plots rather than its tables. Throws an `InputError` if it asks for
/// neither.
[[nodiscard]] bool isStudyPicture(const Study& study, const std::string& path);
/// Plots need a QGuiApplication.
void writeStudy(const Study& study, const StudyResults& results, const std::string& path);

} // namespace solverscope
