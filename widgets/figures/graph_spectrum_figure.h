#pragma once

#include "solvers/analysis/graph_spectrum.h"
#include "solvers/io/table.h"
#include "widgets/plot/figure.h"

namespace solverscope {

struct NamedSpectrum {
    QString name;
    GraphSpectrum spectrum;
};

/// The last is filled in, and the others fade with their age.
[[nodiscard]] Figure graphSpectraFigure(const std::vector<NamedSpectrum>& spectra);

/// The factor on each bin's amplitude; NaN where `before` is at most `noise`, or lost beside its peak.
[[nodiscard]] Vector dampingBetween(const GraphSpectrum& before, const GraphSpectrum& after, double noise);
[[nodiscard]] Chart graphDampingChart(const Vector& damping);

/// The Gauss rule itself.
[[nodiscard]] Table tableOf(const GraphSpectrum& spectrum);

} // namespace solverscope
