#pragma once

#include "workbench/study/study_run.h"

namespace solverscope {

/// The studies of resources/studies.
[[nodiscard]] std::vector<std::string> studyNames();
/// Without reading the whole study.
[[nodiscard]] std::string studyTitle(const std::string& name);

/// One of those, or else the user's file of that path. Throws an `InputError` if it is neither.
[[nodiscard]] Study openStudy(const std::string& nameOrPath);

} // namespace solverscope
