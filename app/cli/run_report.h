#pragma once

#include "widgets/figures/scene.h"

namespace solverscope {

/// What `solverscope run` prints about a finished run.
[[nodiscard]] std::string textReport(const Scene& scene);
/// The doctor's findings, which follow that text and may take a few seconds.
[[nodiscard]] std::string textFindings(const Scene& scene);
[[nodiscard]] std::string jsonReport(const Scene& scene);

} // namespace solverscope
