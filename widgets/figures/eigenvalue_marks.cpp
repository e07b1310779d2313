#include "widgets/figures/eigenvalue_marks.h"

#include "widgets/figures/wording.h"

#include <QTransform>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace solverscope {
namespace {

constexpr double coincidence = 1e-7;

double toleranceAmong(const QPolygonF& points)
{
    const QRectF box = points.boundingRect();
    return coincidence * std::max({box.width(), box.height(), std::abs(box.center().x())});
}

qsizetype multiplicityOf(const QPointF& point, const QPolygonF& all, double tolerance)
{
    return std::ranges::count_if(
        all, [&](const QPointF& other) { return (other - point).manhattanLength() <= tolerance; });
}

QString pointText(const QPointF& z)
{
    return complexText({z.x(), z.y()}, 6);
}

/// Interrupts lines and drops markers where `isKept` fails, and moves the rest.
Layers filtered(Layers layers, const std::function<bool(const QPointF&)>& isKept, const QTransform& move)
{
    const QPointF gap(std::numeric_limits<double>::quiet_NaN(), 0);
    const auto filter = [&](QPointF& point) { point = isKept(point) ? move.map(point) : gap; };
    for (Layer& layer : layers) {
        if (auto* curve = std::get_if<Curve>(&layer)) {
            std::ranges::for_each(curve->points, filter);
        } else if (auto* markers = std::get_if<Markers>(&layer)) {
            std::ranges::for_each(markers->points, filter);
        } else if (auto* label = std::get_if<Label>(&layer)) {
            label->text = isKept(label->point) ? label->text : QString();
            label->point = move.map(label->point);
        }
    }
    return layers;
}

} // namespace

QPolygonF pointsOf(const std::vector<Complex>& values, bool complement)
{
    QPolygonF points;
    for (const Complex value : values) {
        points << (complement ? QPointF(1 - value.real(), 0 - value.imag())
                              : QPointF(value.real(), value.imag()));
    }
    return points;
}

Curve circle(double centre, double radius, const Stroke& stroke)
{
    constexpr int corners = 1440;
    Curve curve{{}, stroke};
    for (int k = 0; k <= corners; ++k) {
        const Complex point = centre + std::polar(radius, 2 * std::numbers::pi * k / corners);
        curve.points << QPointF(point.real(), point.imag());
    }
    return curve;
}

Window squareAround(const QPolygonF& points)
{
    const QRectF box = points.boundingRect();
    const double half = 1.12 * std::max({box.width() / 2, box.bottom(), -box.top(),
                                         1e-12 * std::abs(box.center().x()), box.isNull() ? 1e-12 : 0});
    return {{box.center().x() - half, box.center().x() + half}, {-half, half}};
}

Layers multiplicityMarks(const QPolygonF& eigenvalues)
{
    const double tolerance = toleranceAmong(eigenvalues);
    QPolygonF sorted = eigenvalues;
    std::ranges::sort(sorted, {}, &QPointF::x);
    std::vector<std::pair<qsizetype, QPointF>> clusters;
    for (const QPointF& point : sorted) {
        auto own = clusters.rbegin();
        while (own != clusters.rend() && point.x() - own->second.x() <= tolerance &&
               (own->second - point).manhattanLength() > tolerance) {
            ++own;
        }
        ++(own != clusters.rend() && (own->second - point).manhattanLength() <= tolerance
               ? *own
               : clusters.emplace_back(0, point))
              .first;
    }
    std::ranges::stable_sort(clusters, std::greater(), &std::pair<qsizetype, QPointF>::first);
    Layers layers;
    // Pairs, which any symmetry of the domain gives, are not worth a mark.
    for (std::size_t k = 0; k < std::min<std::size_t>(clusters.size(), 12) && clusters[k].first > 4; ++k) {
        const auto& [count, point] = clusters[k];
        layers.emplace_back(
            Markers{QPolygonF({point}), {Marker::Shape::Dot, Ink::Blue, 3 + 1.1 * std::log2(count), 0.35}});
        if (k < 3 && 40 * count > eigenvalues.size()) {
            layers.emplace_back(
                Label{point, "×" + qt(formatCount(count)) + " ", Ink::Blue,
                      Qt::AlignBottom |
                          (point.x() > sorted.boundingRect().center().x() ? Qt::AlignLeft : Qt::AlignRight),
                      true});
        }
    }
    return layers;
}

std::optional<qsizetype> pointNear(const QPolygonF& points, const Viewport& viewport, const QPointF& at)
{
    const auto distance = [&](const QPointF& point) {
        return QLineF(viewport.toDevice(point), viewport.toDevice(at)).length();
    };
    const auto nearest = std::ranges::min_element(points, {}, distance);
    return nearest != points.end() && distance(*nearest) < 10 ? std::optional(nearest - points.begin())
                                                              : std::nullopt;
}

QString readOutNearest(const std::vector<PointSet>& sets, const Viewport& viewport, const QPointF& at)
{
    QPolygonF all;
    for (const PointSet& set : sets) {
        all << set.markers.points;
    }
    qsizetype index = pointNear(all, viewport, at).value_or(all.size());
    for (const auto& [name, markers] : sets) {
        if (index < markers.points.size()) {
            const QPointF point = markers.points[index];
            const qsizetype count = multiplicityOf(point, markers.points, toleranceAmong(markers.points));
            return name + " " + pointText(point) + "\nmodulus " +
                   numberText(std::hypot(point.x(), point.y()), 6) +
                   (count > 1 ? "\n" + qt(formatCount(count)) + " times" : "");
        }
        index -= markers.points.size();
    }
    return pointText(at);
}

void addInset(Chart& chart, const Window& part)
{
    const QRectF source(QPointF(part.x.low, part.y.low), QPointF(part.x.high, part.y.high));
    const double gap = 0.015 * chart.x.range.span();
    const QPointF corner(chart.x.range.high - gap, chart.y.range.high - gap);
    // It may reach down to the part, or left to it.
    const double side =
        std::min(0.5 * chart.x.range.span(),
                 std::max(corner.x() - source.right(), corner.y() - source.bottom()) - 2 * gap);
    const double factor = side / source.width();
    if (std::isnan(factor) || factor < 2 || factor >= 1e7) {
        return;
    }
    const QRectF box(corner - QPointF(side, side), corner);
    const QTransform enlarge = QTransform::fromTranslate(-source.left(), -source.top()) *
                               QTransform::fromScale(factor, factor) *
                               QTransform::fromTranslate(box.left(), box.top());
    const Layers inner =
        filtered(chart.layers, [&](const QPointF& point) { return source.contains(point); }, enlarge);
    std::erase_if(chart.layers, [](const Layer& layer) { return std::holds_alternative<Label>(layer); });
    chart.layers = filtered(chart.layers, [&](const QPointF& point) { return !box.contains(point); }, {});
    chart.hasGrid = false;
    constexpr Stroke outline{Ink::Muted, 0.7};
    chart.layers.insert(
        chart.layers.end(),
        {Fill{box, Ink::Faint, 0.35}, Curve{box, outline}, Curve{source, outline},
         Curve{segment(source.bottomLeft(), box.bottomLeft()), {Ink::Muted, 0.5, Qt::DotLine}},
         Curve{segment(source.topRight(), box.topRight()), {Ink::Muted, 0.5, Qt::DotLine}}});
    chart.layers.insert(chart.layers.end(), inner.begin(), inner.end());
    chart.layers.emplace_back(Label{{chart.x.range.high, box.top()},
                                    "zoom " + numberText(factor, factor < 10 ? 2 : 3),
                                    Ink::Muted,
                                    Qt::AlignLeft | Qt::AlignBottom,
                                    true});
    const auto throughLens = [box, shrink = enlarge.inverted(), factor](const auto& own) {
        return [=](Viewport viewport, const QPointF& at) {
            viewport.frame.setSize(viewport.frame.size() * (box.contains(at) ? factor : 1));
            return own(viewport, box.contains(at) ? shrink.map(at) : at);
        };
    };
    chart.readOut = throughLens(chart.readOut);
    chart.pick = throughLens(chart.pick);
}

} // namespace solverscope
