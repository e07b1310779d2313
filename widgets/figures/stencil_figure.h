#pragma once

#include "solvers/core/operator.h"
#include "solvers/io/table.h"
#include "widgets/plot/figure.h"

// Pictures of a matrix's rows.
namespace solverscope {

/// The row of `node` as cells around it: one chart, or in 3D one for each plane.
[[nodiscard]] std::vector<Chart> stencilCharts(const Operator& a, const Node& node);
[[nodiscard]] Table stencilTable(const Operator& a, const Node& node);

/// For each row, the sum of the magnitudes off the diagonal over that on it. A complex matrix is
/// taken as such, since its real form is less dominant.
[[nodiscard]] std::vector<double> offDiagonalWeights(const Operator& a);
[[nodiscard]] Chart dominanceChart(const std::vector<double>& weights);

} // namespace solverscope
