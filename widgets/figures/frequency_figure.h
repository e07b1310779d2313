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

/// The four decades under `largest`, on a bar that reaches up to the start's peak, so that it is seen to
/// drain.
[[nodiscard]] ColourScale followingScale(double largest, double atStart);

/// The amplitudes of a 1D grid, with those of the start as rings.
[[nodiscard]] Figure lineAgainstStart(const FrequencyMap& now, const FrequencyMap& start);

[[nodiscard]] Table tableOf(const FrequencyMap& amplitudes);

} // namespace solverscope
