#pragma once

#include "solvers/methods/multilevel/hierarchy.h"

namespace solverscope {

enum class Prolongator { Tentative, Smoothed, Energy, RootNode };

struct NodeAggregation {
    /// Nodes are strongly coupled if ‖A_IJ‖ > threshold · √(‖A_II‖ ‖A_JJ‖), in the Frobenius norm.
    double threshold;
    Prolongator prolongator;
};

/// Appends a level whose P reproduces the near-null vectors `modes`, and replaces those by their coarse
/// versions. False if there is nothing to gain.
///
/// Vaněk, Mandel and Brezina, "Algebraic multigrid by smoothed aggregation for second and fourth order
/// elliptic problems" (1996).
[[nodiscard]] bool addNodeLevel(Hierarchy& levels, DenseMatrix& modes, const NodeAggregation& how);

} // namespace solverscope
