#include "widgets/figures/race_figure.h"

#include "widgets/figures/wording.h"

#include <QLineF>

#include <algorithm>

namespace solverscope {
namespace {

constexpr Marker iterativeMarker{Marker::Shape::Dot, Ink::Blue, 7};
constexpr Marker directMarker{Marker::Shape::Square, Ink::Orange, 8};
constexpr Marker firstMarker{Marker::Shape::Ring, Ink::Green, 15};

/// Whole decades, so that the axis has its ticks.
Range decadesAround(double least, double greatest)
{
    return {std::floor(least - 0.03), std::ceil(greatest + 0.03)};
}

/// −1 if none is near the cursor.
int rankNear(const QPolygonF& points, const Viewport& viewport, const QPointF& at)
{
    int nearest = -1;
    double least = 12;
    for (int rank = 0; rank < points.size(); ++rank) {
        if (const double distance = QLineF(viewport.toDevice(points[rank]), viewport.toDevice(at)).length();
            distance < least) {
            least = distance;
            nearest = rank;
        }
    }
    return nearest;
}

/// A number that would lie on that of a better one is left out.
Layers rankLabels(const QPolygonF& points, const Viewport& viewport)
{
    Layers labels;
    std::vector<QPointF> taken;
    for (int rank = 0; rank < points.size(); ++rank) {
        const QPointF place = viewport.toDevice(points[rank]);
        const auto isInTheWay = [&](const QPointF& other) {
            return std::abs(other.x() - place.x()) < 24 && std::abs(other.y() - place.y()) < 13;
        };
        if (std::ranges::none_of(taken, isInTheWay)) {
            taken.push_back(place);
            labels.emplace_back(Label{viewport.toData(place + QPointF(5, 0)), QString::number(rank + 1),
                                      Ink::Text, Qt::AlignRight | Qt::AlignVCenter});
        }
    }
    return labels;
}

} // namespace

Figure raceFigure(const Ranking& ranking)
{
    QPolygonF points;
    Markers iterative{{}, iterativeMarker};
    Markers direct{{}, directMarker};
    for (const Contender& one : ranking) {
        if (one.outcome.hasConverged()) {
            points << QPointF(std::log10(one.outcome.bytes / 1e6),
                              std::log10(std::max(one.outcome.seconds, 1e-6)));
            (one.isDirect ? direct : iterative).points << points.back();
        }
    }
    if (points.isEmpty()) {
        return {.message = "No set-up has converged so far."};
    }
    const QRectF box = points.boundingRect();
    Chart chart{.x = {"memory in MB", decadesAround(box.left(), box.right()), Axis::Scale::Decades},
                .y = {"seconds", decadesAround(box.top(), box.bottom()), Axis::Scale::Decades},
                .hasGrid = true,
                .detail = [points](const Viewport& viewport) { return rankLabels(points, viewport); },
                .layers = {iterative, direct, Markers{QList<QPointF>{points.front()}, firstMarker}}};
    chart.readOut = [points, ranking](const Viewport& viewport, const QPointF& at) {
        const int rank = rankNear(points, viewport, at);
        return rank < 0 ? QString() : qt(ranking[rank].title());
    };
    chart.pick = [points](const Viewport& viewport, const QPointF& at) {
        const int rank = rankNear(points, viewport, at);
        return rank < 0 ? std::nullopt : std::optional<Click>(SettingChanges{{"rank", 1.0 * rank}});
    };
    return {
        .caption = "Time against memory",
        .charts = {chart},
        .legend = {{"iterative", iterativeMarker}, {"direct", directMarker}, {"least work", firstMarker}}};
}

} // namespace solverscope
