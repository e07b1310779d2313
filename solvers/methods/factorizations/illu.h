#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// Incomplete line LU for a matrix on a 1D or 2D grid with up to three unknowns a node. With `separately`,
/// the couplings between the components are left out of the factors.
[[nodiscard]] MethodPtr incompleteLineLu(const OperatorPtr& a, bool separately = false);

} // namespace solverscope
