#pragma once

#include "solvers/methods/multilevel/hierarchy.h"

namespace solverscope {

/// Vaněk, Mandel and Brezina, "Algebraic multigrid by smoothed aggregation for second and fourth order
/// elliptic problems" (1996), for the constants: P = (I − ω D⁻¹ A_filtered) T, where T is piecewise constant.
/// Unknowns are strongly coupled if |a_ij| > threshold · √|a_ii a_jj|.
[[nodiscard]] Transfer smoothedAggregationTransfer(const SparsePtr& a, double threshold);

} // namespace solverscope
