#pragma once

#include "solvers/methods/multilevel/hierarchy.h"

namespace solverscope {

inline constexpr int usualCoarsestSize = 20;

/// Whether the settings of `amg` ask for aggregation by nodes, with near-null vectors, on this matrix.
[[nodiscard]] bool aggregatesNodes(const Settings& settings, const Operator& a);

struct AlgebraicLevels {
    Hierarchy levels;
    /// Whether it ended because a level could not be coarsened.
    bool hasStalled = false;
};

/// The levels with their smoothers. `modes` are the near-null vectors, for aggregation by nodes.
[[nodiscard]] AlgebraicLevels algebraicLevels(const Settings& settings, MethodContext context,
                                              DenseMatrix modes = {});

} // namespace solverscope
