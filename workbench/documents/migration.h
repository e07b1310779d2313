#pragma once

#include "workbench/documents/document.h"

namespace solverscope {

/// Makes what was stored in format version 1 give the run that it gave. Methods then treated every system as
/// scalar, which is now `structure=ignore`. Only the problems that could be systems need it.
[[nodiscard]] Experiment migrated(const Experiment& experiment, int version);
[[nodiscard]] Document migrated(Document document, int version);

} // namespace solverscope
