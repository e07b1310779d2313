#pragma once

#include "solvers/methods/multilevel/hierarchy.h"

namespace solverscope {

/// The levels of a flow problem on a staggered grid, without smoothers. The cells are halved, while they are
/// even, down to four a side. `context.problem` must be such a problem.
[[nodiscard]] Hierarchy staggeredLevels(const MethodContext& context, std::size_t mostLevels,
                                        bool isGalerkin);

} // namespace solverscope
