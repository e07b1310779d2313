#include "widgets/figures/frequency_figure.h"

#include "widgets/figures/wording.h"
#include "widgets/plot/heat_map.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace solverscope {
namespace {

constexpr double halfPi = std::numbers::pi / 2;

QString angleText(double theta)
{
    return std::abs(theta) < 1e-12 ? "0" : numberText(theta / std::numbers::pi) + "π";
}

QString valueText(const ColourScale& scale, double value)
{
    return std::isnan(value) ? "too little of this frequency to measure"
                             : scale.axis.title + " " + numberText(value, 4);
}

Axis thetaAxis(const QString& title, const std::vector<double>& theta)
{
    return {title, {theta.front() < 0 ? -2 * halfPi : 0, 2 * halfPi}, Axis::Scale::Radians};
}

Range extentOf(const std::vector<double>& theta)
{
    return cellExtent(theta.front(), theta.back(), static_cast<int>(theta.size()), halfPi);
}

Chart lineChart(const FrequencyMap& map, const ColourScale& scale)
{
    Chart chart{.x = thetaAxis("θ", map.theta[0]), .y = scale.axis, .hasGrid = true};
    chart.y.range = chart.y.range.padded(0.03);
    const Range& height = chart.y.range;
    QPolygonF points;
    QPolygonF stems;
    for (int k = 0; k < map.size(0); ++k) {
        const QPointF point(map.theta[0][k], scale.axis.scale == Axis::Scale::Decades
                                                 ? std::log10(map.values[k])
                                                 : map.values[k]);
        points << point;
        if (map.size(0) <= 130 && point.y() > scale.axis.range.low) {
            stems << QPointF(point.x(), height.low) << point << QPointF(NAN, NAN);
        }
    }
    if (map.size(0) <= 2000) {
        chart.layers = {Curve{stems, {Ink::Sky, 1}},
                        Markers{points, {.size = map.size(0) <= 130 ? 4.5 : 2.5}}};
    } else {
        chart.layers = {Curve{points, {Ink::Blue, 1}}};
    }
    for (const double border : {-halfPi, halfPi}) {
        chart.layers.emplace_back(
            Curve{segment({border, height.low}, {border, height.high}), {Ink::Muted, 1, Qt::DashLine}});
    }
    chart.layers.emplace_back(
        Label{{halfPi, height.high}, "low", Ink::Muted, Qt::AlignLeft | Qt::AlignBottom});
    chart.layers.emplace_back(
        Label{{halfPi, height.high}, "high", Ink::Muted, Qt::AlignRight | Qt::AlignBottom});
    chart.readOut = [map, scale](const Viewport&, const QPointF& at) {
        const auto theta =
            std::ranges::min_element(map.theta[0], {}, [&](double t) { return std::abs(t - at.x()); });
        return valueText(scale, map.values[theta - map.theta[0].begin()]) + "\nθ = " + angleText(*theta);
    };
    return chart;
}

Chart planeChart(const FrequencyMap& map, const ColourScale& scale)
{
    const Index planeSize = Index{map.size(0)} * map.size(1);
    const auto plane = std::make_shared<Vector>(map.values.head(planeSize));
    for (int k = 1; k < map.size(2); ++k) {
        *plane = plane->binaryExpr(map.values.segment(k * planeSize, planeSize),
                                   [](double a, double b) { return std::fmax(a, b); });
    }
    const HeatMap heat{{plane->data(), plane->data() + planeSize},
                       map.size(0),
                       map.size(1),
                       {extentOf(map.theta[0]), extentOf(map.theta[1])}};
    Chart chart{
        .x = thetaAxis("θ₁", map.theta[0]), .y = thetaAxis("θ₂", map.theta[1]), .aspect = 1, .stretch = 1.5};
    chart.detail = [plane, heat, scale](const Viewport& viewport) {
        return Layers{heat.picture(viewport, scale)};
    };

    // Dashes on a contrasting line can be seen on any colour.
    const QPolygonF box(QRectF(-halfPi, -halfPi, 2 * halfPi, 2 * halfPi));
    chart.layers = {Curve{box, {Ink::Paper, 1.5}}, Curve{box, {Ink::Text, 1.5, Qt::DashLine}}};
    chart.readOut = [plane, heat, scale, theta = map.theta](const Viewport&, const QPointF& at) {
        const std::optional<QPoint> cell = heat.cellAt(at);
        if (!cell) {
            return QString();
        }
        return valueText(scale, heat.at(*cell)) +
               QString("\nθ = (%1, %2)").arg(angleText(theta[0][cell->x()]), angleText(theta[1][cell->y()]));
    };
    return chart;
}

} // namespace

Chart frequencyChart(const FrequencyMap& map, const ColourScale& scale)
{
    return map.dim == 1 ? lineChart(map, scale) : planeChart(map, scale);
}

ColourScale amplitudeScale(double largest, double decades)
{
    const double top = largest > 0 ? std::ceil(std::log10(largest) - 1e-9) : 0;
    return {Palette::Sequential, {"amplitude", {top - decades, top}, Axis::Scale::Decades}};
}

ColourScale followingScale(double largest, double atStart)
{
    constexpr double decades = 4;
    const double start = std::log10(atStart > 0 ? atStart : 1);
    const double top = largest > 0 ? std::log10(largest) : start - 16;
    return {Palette::Sequential,
            {"amplitude", {top - decades, top}, Axis::Scale::Decades},
            Range{std::min(start - 11, top - decades), std::max(start, top)}};
}

Figure lineAgainstStart(const FrequencyMap& now, const FrequencyMap& start)
{
    constexpr Marker startMarker{Marker::Shape::Ring, Ink::Muted, 7};
    const ColourScale following = followingScale(now.values.maxCoeff(), start.values.maxCoeff());
    const Range range{std::floor(following.axis.range.low), following.whole->high + 0.5};
    Figure figure{
        .charts = {lineChart(now, {Palette::Sequential, {"amplitude", range, Axis::Scale::Decades}})}};
    Layers& layers = figure.charts[0].layers;
    Markers before{{}, startMarker};
    before.marker.size = now.size(0) <= 130 ? 7 : 2;
    before.marker.opacity = now.size(0) <= 130 ? 1 : 0.4;
    for (int k = 0; k < start.size(0); k += start.size(0) / 2000 + 1) {
        before.points << QPointF(start.theta[0][k], std::log10(start.values[k]));
    }
    layers.insert(layers.begin(), before);
    // A few waves are worth their numbers.
    const auto isSeen = (now.values.array().log10() > range.low).eval();
    for (int k = 0; k < now.size(0) && isSeen.count() <= 4; ++k) {
        if (isSeen[k]) {
            layers.emplace_back(Label{{now.theta[0][k], std::log10(now.values[k])},
                                      numberText(now.values[k]),
                                      Ink::Blue,
                                      now.theta[0][k] < halfPi ? Qt::AlignRight : Qt::AlignLeft});
        }
    }
    figure.legend = {{"now", Marker()}, {"start", startMarker}};
    return figure;
}

Table tableOf(const FrequencyMap& amplitudes)
{
    Table table;
    for (int d = 0; d < amplitudes.dim; ++d) {
        Column& column = table.emplace_back(Column{"theta" + std::to_string(d + 1)});
        for (Index p = 0; p < amplitudes.values.size(); ++p) {
            column.numbers.push_back(amplitudes.frequency(p)[d]);
        }
    }
    table.push_back({"amplitude", {amplitudes.values.begin(), amplitudes.values.end()}});
    return table;
}

} // namespace solverscope
