#include "widgets/figures/graph_spectrum_figure.h"

#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace solverscope {
namespace {

QPolygonF overBins(const Vector& values)
{
    QPolygonF points;
    for (Index bin = 0; bin < values.size(); ++bin) {
        points << QPointF(GraphSpectrum::frequencyOfBin(bin), values[bin]);
    }
    return points;
}

Index binAt(double frequency)
{
    return static_cast<Index>(
        std::clamp(frequency / 2 * GraphSpectrum::bins, 0.0, GraphSpectrum::bins - 1.0));
}

/// log₁₀ of the energy for each unit of frequency.
Vector densityDecadesOf(const GraphSpectrum& spectrum)
{
    return (2 * spectrum.amplitudes().array().log10() + std::log10(GraphSpectrum::bins / 2.0)).max(-700);
}

Chart chartOverFrequency(const Axis& y)
{
    return {.x = {"graph frequency", {0, 2}},
            .y = y,
            .hasGrid = true,
            .layers = {Label{{0, y.range.low}, "smooth", Ink::Muted, Qt::AlignRight | Qt::AlignTop},
                       Label{{2, y.range.low}, "rough", Ink::Muted, Qt::AlignLeft | Qt::AlignTop}}};
}

} // namespace

Figure graphSpectraFigure(const std::vector<NamedSpectrum>& spectra)
{
    std::vector<Vector> curves;
    double top = -700;
    for (const NamedSpectrum& one : spectra) {
        top = std::max(top, curves.emplace_back(densityDecadesOf(one.spectrum)).maxCoeff());
    }
    top = top > -700 ? top : 0;
    const double bottom = std::max(
        std::floor(std::max(curves.back().maxCoeff() - 7, curves.back().minCoeff() - 1.5)), top - 40);
    Chart chart = chartOverFrequency({"energy", {bottom, top + 0.04 * (top - bottom)}, Axis::Scale::Decades});
    chart.layers.emplace_back(
        Fill{overBins(curves.back().cwiseMax(bottom)) << QPointF(2, bottom) << QPointF(0, bottom), Ink::Blue,
             0.16});
    Figure figure;
    for (std::size_t k = 0; k < spectra.size(); ++k) {
        const double youth = static_cast<double>(k + 1) / static_cast<double>(spectra.size());
        const Stroke stroke = k + 1 == spectra.size() ? Stroke{Ink::Blue, 2}
                              : k == 0                ? Stroke{Ink::Muted, 1.2, Qt::DashLine}
                                                      : Stroke{Ink::Blue, 1.1, Qt::SolidLine, 0.6 * youth};
        chart.layers.emplace_back(Curve{overBins(curves[k]), stroke});
        if (!spectra[k].name.isEmpty()) {
            figure.legend.push_back({spectra[k].name, stroke});
        }
    }
    chart.readOut = [now = curves.back()](const Viewport&, const QPointF& at) {
        return "energy " + numberText(std::pow(10.0, now[binAt(at.x())])) +
               " for each unit of frequency\nat " + numberText(GraphSpectrum::frequencyOfBin(binAt(at.x())));
    };
    figure.charts = {chart};
    return figure;
}

Vector dampingBetween(const GraphSpectrum& before, const GraphSpectrum& after, double noise)
{
    const Vector amplitudes = before.amplitudes();
    return (amplitudes.array() > std::max(noise, 1e-6 * amplitudes.maxCoeff()))
        .select(after.amplitudes().cwiseQuotient(amplitudes), std::numeric_limits<double>::quiet_NaN());
}

Chart graphDampingChart(const Vector& damping)
{
    const double largest = damping.array().isNaN().select(0, damping).maxCoeff();
    Chart chart = chartOverFrequency({"damping factor", {0, 1.05 * std::clamp(largest, 1.0, 3.0)}});
    chart.layers.emplace_back(Curve{segment({0, 1}, {2, 1}), {Ink::Muted, 1, Qt::DashLine}});
    chart.layers.emplace_back(Curve{overBins(damping), {Ink::Blue, 2}});
    chart.readOut = [damping](const Viewport&, const QPointF& at) {
        const double factor = damping[binAt(at.x())];
        return std::isnan(factor) ? "too little of this frequency to measure"
                                  : "damping factor " + numberText(factor) + "\nat " +
                                        numberText(GraphSpectrum::frequencyOfBin(binAt(at.x())));
    };
    return chart;
}

Table tableOf(const GraphSpectrum& spectrum)
{
    const Vector energies = spectrum.shares * spectrum.norm * spectrum.norm;
    return {{"frequency", {spectrum.frequencies.begin(), spectrum.frequencies.end()}},
            {"energy", {energies.begin(), energies.end()}}};
}

} // namespace solverscope
