#include "widgets/figures/density_figure.h"

#include "widgets/figures/eigenvalue_marks.h"
#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

constexpr int densityBins = 48;

Tick decadeTick(double position, int exponent)
{
    return {position, exponent == 0 ? "1" : qt("10" + superscript(exponent))};
}

/// Bars up to `height`, on which a single eigenvalue shows.
void addDensity(const WholeSpectrum& whole, const Range& ofBA, double height, bool hasTickAtOne,
                Figure& figure)
{
    Chart& chart = figure.charts[0];
    const double lack = std::max(0.0, 0.01 * std::abs(ofBA.span()) - (whole.greatest - whole.least));
    const Range covered{whole.least - lack / 2, whole.greatest + lack / 2};
    // No bar is narrower than a hundredth of the axis.
    const int bins =
        std::clamp(static_cast<int>(100 * covered.span() / std::abs(ofBA.span())), 1, densityBins);
    const Vector counts = whole.histogram(covered.low, covered.high, bins);
    constexpr double lowest = -0.5;
    const double decades = std::log10(std::max(counts.maxCoeff(), 1.0));
    const auto heightOf = [&](double exponent) {
        return height * std::max(0.0, exponent - lowest) / (decades - lowest);
    };
    const auto placeOf = [&](int edge) {
        return chart.x.range.at(ofBA.fractionOf(covered.at(1.0 * edge / bins)));
    };
    QPolygonF outline({QPointF(placeOf(0), 0)});
    for (int bin = 0; bin < bins; ++bin) {
        const double top = heightOf(std::log10(counts[bin]));
        outline << QPointF(placeOf(bin), top) << QPointF(placeOf(bin + 1), top);
    }
    chart.layers.insert(chart.layers.begin(), Fill{outline << QPointF(placeOf(bins), 0), Ink::Sky, 0.45});
    const int stride = static_cast<int>(decades / (hasTickAtOne ? 5 : 2.5)) + 1;
    for (int exponent = hasTickAtOne || decades < 1 ? 0 : stride; exponent <= decades; exponent += stride) {
        chart.y.names.push_back(decadeTick(heightOf(exponent), exponent));
    }
    figure.legend.push_back(
        {whole.isSampled ? "density, sampled" : "density", Marker{Marker::Shape::Square, Ink::Sky, 8}});
    chart.readOut = [own = chart.readOut, counts, covered, ofBA, shown = chart.x.range,
                     isSampled = whole.isSampled](const Viewport& viewport, const QPointF& at) {
        const double share = covered.fractionOf(ofBA.at(shown.fractionOf(at.x())));
        const double count = share >= 0 && share < 1
                                 ? counts[static_cast<Index>(share * static_cast<double>(counts.size()))]
                                 : 0;
        return own(viewport, at) + "\n" +
               (isSampled ? "about " + numberText(count, 2) : qt(formatCount(std::lround(count)))) +
               " in this bin";
    };
}

/// Returns the decades that it takes under the axis.
double addPolynomial(const ResidualPolynomial& polynomial, const WholeSpectrum* whole, const Range& ofBA,
                     Ink ink, Figure& figure)
{
    const Stroke stroke{ink, 1.3};
    Chart& chart = figure.charts[0];
    std::vector<double> shares;
    for (int k = 0; k <= 900; ++k) {
        shares.push_back(k / 900.0);
    }
    for (const Complex root : polynomial.roots) {
        shares.push_back(std::clamp(ofBA.fractionOf(root.real()), 0.0, 1.0));
    }
    std::ranges::sort(shares);
    Curve curve{{}, stroke};
    std::vector<double> onSpectrum = {0};
    for (const double share : shares) {
        const double lambda = ofBA.at(share);
        curve.points << QPointF(chart.x.range.at(share),
                                std::clamp(polynomial.decadesAt(lambda), -40.0, 300.0));
        if (whole == nullptr || (lambda >= whole->least && lambda <= whole->greatest)) {
            onSpectrum.push_back(curve.points.back().y());
        }
    }
    chart.layers.insert(chart.layers.begin(), curve);
    figure.legend.push_back({"residual polynomial p", stroke});
    std::ranges::sort(onSpectrum);
    const double depth = std::clamp(std::ceil(2 - onSpectrum[onSpectrum.size() / 4]), 3.0, 18.0);
    for (int exponent = 0; exponent > -depth; exponent -= static_cast<int>(depth / 4) + 1) {
        // The axis is also the foot of the bars, where a bare 1 would be read as a count.
        chart.y.names.push_back(exponent == 0 && whole != nullptr ? Tick{0, "|p| = 1"}
                                                                  : decadeTick(exponent, exponent));
    }
    return depth;
}

} // namespace

void layAlongRealAxis(Figure& figure, const WholeSpectrum* whole, const ResidualPolynomial* polynomial,
                      const std::vector<Markers>& pinned, bool showsBA)
{
    Chart& chart = figure.charts[0];
    const Range ofBA = showsBA ? chart.x.range : Range{1 - chart.x.range.low, 1 - chart.x.range.high};
    chart.aspect = 0;
    chart.x.title = whole == nullptr || whole->isSelfAdjoint ? "λ" : "Re λ";
    chart.y = {
        polynomial == nullptr ? "eigenvalues in a bin" : "|p(λ)|        count", {}, Axis::Scale::Named};
    const Ink ink = pinned.empty() ? Ink::Orange : eigenvalueMarker.ink;
    const double depth = polynomial == nullptr ? 0.12 : addPolynomial(*polynomial, whole, ofBA, ink, figure);
    const double height = polynomial == nullptr ? 1 : 0.6 * depth;
    if (whole != nullptr) {
        addDensity(*whole, ofBA, height, polynomial == nullptr, figure);
    }
    chart.y.range = {-depth, 1.08 * height};
    // A height means a count here, so no point may stand at its imaginary part.
    const auto flatten = [&](Markers& markers, double y) {
        for (QPointF& point : markers.points) {
            point.setY(y);
        }
    };
    for (Layer& layer : chart.layers) {
        if (auto* markers = std::get_if<Markers>(&layer)) {
            flatten(*markers, 0);
        }
    }
    const double pitch = 0.06 * (depth + height);
    for (Markers row : pinned) {
        chart.x.title = row.points.boundingRect().height() > 1e-7 ? "Re λ" : chart.x.title;
        flatten(row, chart.y.range.high + pitch / 3);
        chart.layers.emplace_back(row);
        chart.y.range.high += pitch;
    }
    chart.layers.insert(chart.layers.begin(),
                        Curve{segment({chart.x.range.low, 0}, {chart.x.range.high, 0}), {Ink::Muted, 0.8}});
}

Layers sampleMarks(const WholeSpectrum& whole, bool showsBA)
{
    std::array<std::vector<Complex>, 6> bySize;
    for (const auto& [at, count] : whole.masses) {
        bySize.at(static_cast<std::size_t>(std::clamp(std::log10(std::max(count, 1.0)), 0.0, 5.0)))
            .push_back(at);
    }
    Layers layers;
    for (Marker marker = sampleMarker; const std::vector<Complex>& values : bySize) {
        layers.emplace_back(Markers{pointsOf(values, !showsBA), marker});
        marker.size += 1.8;
    }
    return layers;
}

QString describeExtremes(const WholeSpectrum* whole)
{
    if (whole == nullptr || !whole->isSelfAdjoint) {
        return {};
    }
    const auto textOf = [&](double extreme) {
        return std::isnan(whole->resolved(extreme)) ? "nearly 0" : numberText(extreme);
    };
    return dotted({"λ from " + textOf(whole->least) + " to " + textOf(whole->greatest),
                   std::isnan(whole->conditionNumber())
                       ? ""
                       : "κ" + QString(whole->standing.relation()) + numberText(whole->conditionNumber())});
}

} // namespace solverscope
