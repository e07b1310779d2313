#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// `sweeps` steps of `method` as one; `method` itself if that is 1.
[[nodiscard]] MethodPtr repeated(const MethodPtr& method, int sweeps);

} // namespace solverscope
