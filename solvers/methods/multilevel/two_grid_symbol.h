#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// Smoothing, an exact correction from the second level, and smoothing again, for a matrix whose every row is
/// `stencil`. Empty unless the smoother has a symbol and the second level is one grid of twice the mesh
/// width.
[[nodiscard]] Symbol twoGridSymbol(const Hierarchy& levels, const Smoothing& smoothing,
                                   const StencilRow& stencil);

} // namespace solverscope
