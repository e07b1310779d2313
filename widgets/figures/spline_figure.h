#pragma once

#include "solvers/domain/spline_basis.h"
#include "widgets/plot/figure.h"

namespace solverscope {

/// The functions of a basis over its first elements, 16 at most.
[[nodiscard]] Chart splineChart(const SplineBasis& basis, const QString& parameter);

} // namespace solverscope
