#pragma once

#include "workbench/documents/document.h"

namespace solverscope {

/// The experiments of resources/examples, in the order of their file names. The window opens on the first.
[[nodiscard]] std::vector<Document> examples();

} // namespace solverscope
