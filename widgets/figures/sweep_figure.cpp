#include "widgets/figures/sweep_figure.h"

#include "widgets/figures/wording.h"
#include "widgets/plot/heat_map.h"

#include <algorithm>

namespace solverscope {
namespace {

constexpr Marker bestMarker{Marker::Shape::Ring, Ink::Orange, 13};

constexpr Marker estimateMarker{Marker::Shape::Ring, Ink::Text, 7};
constexpr Marker gapMarker{Marker::Shape::Cross, Ink::Text, 6};

double coordinateOn(const SweepAxis& axis, double value)
{
    return axis.isLogarithmic ? std::log10(value) : value;
}

double heightOn(const Axis& axis, double value)
{
    return axis.scale == Axis::Scale::Decades ? std::log10(value) : value;
}

Axis sweptAxis(const SweepAxis& axis)
{
    return {qt(axis.key), cellExtent(coordinateOn(axis, axis.from), coordinateOn(axis, axis.to), axis.count),
            axis.isLogarithmic ? Axis::Scale::Decades : Axis::Scale::Linear};
}

/// By its name in the form, unless both settings have that name.
Axis titledAxis(const Sweep& sweep, std::size_t which)
{
    const auto labelOf = [&](const SweepAxis& axis) {
        return qt(sweep.experiment.find(axis.key)->parameter.label);
    };
    Axis axis = sweptAxis(sweep.axes[which]);
    if (sweep.axes.size() == 1 || labelOf(sweep.axes[0]) != labelOf(sweep.axes[1])) {
        axis.title = labelOf(sweep.axes[which]);
    }
    return axis;
}

/// On a curve, what has no value is marked along the top.
void markSamples(const Sweep& sweep, const SweepResult& result, Chart& chart, Figure& figure)
{
    Markers estimates{{}, estimateMarker};
    Markers gaps{{}, gapMarker};
    for (std::size_t k = 0; k < result.values.size(); ++k) {
        const std::optional<double>& value = result.values[k];
        if (!value || (std::isfinite(*value) && !result.isEstimate[k])) {
            continue;
        }
        const std::vector<double> at = sweep.valuesAt(k);
        const double height = std::isfinite(*value) ? heightOn(chart.y, *value) : chart.y.range.at(0.97);
        (std::isfinite(*value) ? estimates : gaps).points << QPointF(
            coordinateOn(sweep.axes[0], at[0]), at.size() == 1 ? height : coordinateOn(sweep.axes[1], at[1]));
    }
    for (const auto& [name, markers] : {std::pair("estimate", estimates), std::pair("no value", gaps)}) {
        if (!markers.points.empty()) {
            chart.layers.emplace_back(markers);
            figure.legend.push_back({name, markers.marker});
        }
    }
}

std::size_t sampleNearest(const Sweep& sweep, const QPointF& at)
{
    const auto along = [](const SweepAxis& axis, double x) {
        return static_cast<std::size_t>(
            std::clamp(sweptAxis(axis).range.fractionOf(x) * axis.count, 0.0, axis.count - 1.0));
    };
    return along(sweep.axes[0], at.x()) +
           (sweep.axes.size() == 1 ? 0 : sweep.axes[0].count * along(sweep.axes[1], at.y()));
}

/// A few poor runs must not flatten the rest. So the scale of a factor ends soon after 1, and any other is
/// logarithmic if it spans over a decade.
Axis axisOfValues(const Sweep& sweep, const std::vector<double>& values)
{
    double least = INFINITY;
    double largest = -least;
    for (const double value : values) {
        if (std::isfinite(value)) {
            least = std::min(least, value);
            largest = std::max(largest, value);
        }
    }
    const QString title = qt(sweep.measureTitle());
    if (sweep.measuresFactor() && least < 1) {
        largest = std::min(largest, 1.2);
    } else if (least > 0 && largest > 10 * least) {
        return {title, {std::log10(least), std::log10(largest)}, Axis::Scale::Decades};
    }
    return {title,
            least < largest ? Range{least, largest} : Range{std::min(0.0, 2 * least), roundedUp(largest)}};
}

QPolygonF curveThrough(const Sweep& sweep, const SweepResult& result, const Axis& measure)
{
    std::map<double, double> points;
    for (std::size_t k = 0; k < result.values.size(); ++k) {
        if (const std::optional<double>& value = result.values[k]) {
            points[sweep.valuesAt(k)[0]] = *value;
        }
    }
    if (result.best) {
        points[result.best->at[0]] = result.best->value;
    }
    QPolygonF curve;
    for (const auto& [x, y] : points) {
        curve << QPointF(coordinateOn(sweep.axes[0], x), heightOn(measure, y));
    }
    return curve;
}

} // namespace

SettingChanges settingsAt(const Sweep& sweep, const std::vector<double>& values)
{
    const Experiment experiment = sweep.experimentAt(values);
    SettingChanges changes;
    for (const SweepAxis& axis : sweep.axes) {
        changes.emplace_back(axis.key, roundedTo(experiment.settings().number(axis.key), 7));
    }
    return changes;
}

QStringList wordsAt(const Sweep& sweep, const std::vector<double>& values)
{
    QStringList words;
    for (const auto& [key, value] : settingsAt(sweep, values)) {
        words << qt(key) + "=" + QString::number(std::get<double>(value), 'g', 7);
    }
    return words;
}

QString describeBest(const Sweep& sweep, const SweepResult& result)
{
    if (!result.best) {
        return {};
    }
    const SweepResult::Point& best = *result.best;
    if (const auto done = std::ranges::count_if(result.values, &std::optional<double>::has_value);
        done < std::ssize(result.values)) {
        return QString("Unfinished, with %1 of %2 points").arg(done).arg(result.values.size());
    }
    const QString value =
        (best.isEstimate || best.isRough ? "Best: ≈ " : "Best: ") + numberText(best.value, 4);
    const SweepAxis& axis = sweep.axes[0];
    if (sweep.axes.size() > 1 ||
        sweep.experiment.find(axis.key)->parameter.type == Parameter::Type::Integer) {
        return value + " at " + wordsAt(sweep, best.at).join(' ');
    }
    // The search ends within 10⁻³ of the distance between samples.
    const double spacing = axis.isLogarithmic ? std::log(axis.at(1) / axis.at(0))
                                              : (axis.at(1) - axis.at(0)) / std::abs(best.at[0]);
    const int digits = best.isRough ? 3 : static_cast<int>(std::clamp(3.7 - std::log10(spacing), 3.0, 9.0));
    return value + (best.isRough ? " near " : " at ") + qt(axis.key) + "=" +
           QString::number(best.at[0], 'g', digits);
}

Figure sweepFigure(const Sweep& sweep, const SweepResult& result)
{
    if (!result.best) {
        return {.message = result.obstacle.empty() ? "Computing…" : qt(result.obstacle)};
    }
    const auto values = std::make_shared<std::vector<double>>();
    std::ranges::transform(result.values, std::back_inserter(*values),
                           [](const std::optional<double>& value) { return value.value_or(NAN); });
    const Axis measure = axisOfValues(sweep, *values);
    Figure figure{.caption = dotted({describeBest(sweep, result),
                                     result.obstacle.empty() ? "" : "Gaps: " + qt(result.obstacle)}),
                  .legend = {{"best", bestMarker}}};
    Chart chart{.x = titledAxis(sweep, 0)};
    QPointF best(coordinateOn(sweep.axes[0], result.best->at[0]), heightOn(measure, result.best->value));
    if (sweep.axes.size() == 1) {
        const QPolygonF curve = curveThrough(sweep, result, measure);
        chart.y = {measure.title,
                   Range{std::min(best.y(), measure.range.low), measure.range.high}.padded(0.06),
                   measure.scale};
        chart.hasGrid = true;
        chart.layers = {Curve{curve, {Ink::Blue}}, Markers{curve}};
    } else {
        const ColourScale scale{.palette = Palette::Sequential,
                                .axis = measure,
                                .isExceeded = std::ranges::any_of(*values, [&](double value) {
                                    return heightOn(measure, value) > measure.range.high;
                                })};
        chart.y = titledAxis(sweep, 1);
        best.setY(coordinateOn(sweep.axes[1], result.best->at[1]));
        const HeatMap map{*values, sweep.axes[0].count, sweep.axes[1].count, {chart.x.range, chart.y.range}};
        chart.detail = [values, map, scale](const Viewport& viewport) {
            return Layers{map.picture(viewport, scale)};
        };
        figure.colours = scale;
    }
    markSamples(sweep, result, chart, figure);
    const Field* coarse = sweep.experiment.find("method.coarse");
    const bool mixesCycles = coarse != nullptr && coarse->value == Value("auto") &&
                             std::ranges::count(sweep.axes, "problem.n", &SweepAxis::key) > 0;
    figure.caption = dotted({figure.caption, qt(result.estimateReason),
                             mixesCycles ? "Coarse matrix Auto may choose differently for each n" : ""});
    chart.layers.emplace_back(Markers{QPolygonF({best}), bestMarker});
    chart.readOut = [sweep, values, isEstimate = result.isEstimate, obstacles = result.obstacles,
                     title = measure.title](const Viewport&, const QPointF& at) {
        const std::size_t k = sampleNearest(sweep, at);
        return (std::isnan((*values)[k])
                    ? (obstacles[k].empty() ? "no value" : qt(obstacles[k]))
                    : title + (isEstimate[k] ? " ≈ " : " ") + numberText((*values)[k], 4)) +
               "\n" + wordsAt(sweep, sweep.valuesAt(k)).join('\n');
    };
    chart.pick = [sweep, best, bestAt = result.best->at](const Viewport& viewport, const QPointF& at) {
        const bool isOnBest =
            QLineF(viewport.toDevice(at), viewport.toDevice(best)).length() < bestMarker.size;
        return settingsAt(sweep, isOnBest ? bestAt : sweep.valuesAt(sampleNearest(sweep, at)));
    };
    figure.charts = {chart};
    return figure;
}

} // namespace solverscope
