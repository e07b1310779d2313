#pragma once

#include "widgets/figures/scene.h"

namespace solverscope {

/// What `solverscope run` prints about a finished run.
[[nodiscard]] std::string textReport(const Scene& scene, const std::vector<Experiment>& pins);
/// The doctor's findings, which follow that text and may take a few seconds.
[[nodiscard]] std::string textFindings(const Scene& scene);
/// One JSON object in two parts, so that the result need not wait for the doctor.
[[nodiscard]] std::string jsonReport(const Scene& scene, const std::vector<Experiment>& pins);
[[nodiscard]] std::string jsonFindings(const Scene& scene);

} // namespace solverscope
