#pragma once

#include "widgets/figures/scene.h"

namespace solverscope {

/// What `solverscope run` prints about a finished run.
[[nodiscard]] std::string textReport(const Scene& scene);
[[nodiscard]] std::string jsonReport(const Scene& scene);

} // namespace solverscope
