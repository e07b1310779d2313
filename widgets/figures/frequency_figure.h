#pragma once

#include "solvers/analysis/frequencies.h"
#include "solvers/io/table.h"
#include "widgets/plot/figure.h"

namespace solverscope {

/// A number for each frequency, with the border between low and high frequencies drawn: points over θ in
/// 1D, and otherwise a heat map. Of a 3D map it shows the largest value over θ₃.
[[nodiscard]] Chart frequencyChart(const FrequencyMap& map, const ColourScale& scale);

/// So many decades, up to the first that holds `largest`.
[[nodiscard]] ColourScale amplitudeScale(double largest, double decades);

[[nodiscard]] Table tableOf(const FrequencyMap& amplitudes);

} // namespace solverscope
