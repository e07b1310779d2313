#pragma once

#include "solvers/experiment/history.h"
#include "solvers/experiment/setup.h"
#include "workbench/doctor/diagnosis.h"

namespace solverscope {

/// Whether a run that is still going has shown itself slow enough to be examined.
[[nodiscard]] bool looksSlow(const Setup& setup, const History& history);

/// Explains a run that has failed or is slow: the causes that an experiment confirms, and then the symptoms
/// that the run itself noted. A healthy run has none. It keeps to the setting `doctor.seconds`. `onProgress`
/// gets the findings whenever one has been confirmed or given its fix.
[[nodiscard]] std::vector<Diagnosis>
diagnose(const Setup& setup, const History& history,
         const std::function<void(const std::vector<Diagnosis>&)>& onProgress = {});

} // namespace solverscope
