#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// `sweeps` steps of `method` as one; `method` itself if that is 1.
[[nodiscard]] MethodPtr repeated(const MethodPtr& method, int sweeps);

/// The method as an outer iteration with these settings uses it: repeated `sweeps` times, or with its
/// correction weighted by `omega`.
[[nodiscard]] MethodPtr asPreconditionerOf(const Settings& outer, const MethodPtr& method);

} // namespace solverscope
