#pragma once

#include "solvers/analysis/wavelets.h"
#include "widgets/plot/figure.h"

namespace solverscope {

/// The magnitudes of the coefficients, with lines between the bands. Of a 3D pyramid, the largest along z.
[[nodiscard]] Chart pyramidChart(const WaveletPyramid& pyramid, const ColourScale& scale);

} // namespace solverscope
