#pragma once

#include "app/export/source.h"

namespace solverscope {

/// One page with the outcome, the findings, the views of the board and every setting. It runs and loads
/// nothing.
[[nodiscard]] std::string htmlReport(const ExportSource& source, const std::string& path);

} // namespace solverscope
