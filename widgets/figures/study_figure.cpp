#include "widgets/figures/study_figure.h"

#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {

namespace {

QPolygonF pointsOfRow(const StudyTable& table, const std::vector<CellResult>& cells)
{
    QPolygonF points;
    for (std::size_t step = 0; step < cells.front().historyY.size(); ++step) {
        points << QPointF(cells.front().historyX[step], cells.front().historyY[step]);
    }
    for (std::size_t column = 0; column < cells.size() && table.historyY.empty(); ++column) {
        points << QPointF(table.columns[column].x.value_or(NAN), cells[column].value);
    }
    points.removeIf([](const QPointF& point) { return !std::isfinite(point.x()); });
    return points;
}

/// Logarithmic, unless that would hide a column, or values that are negative.
struct PlotScales {
    bool isLinearInX = false;
    bool isLinearInY = false;

    PlotScales(const StudyTable& table, const TableResults& results)
        : isLinearInX(!table.historyY.empty() ||
                      std::ranges::any_of(table.columns, [](const StudyColumn& column) {
                          return column.x && *column.x <= 0;
                      }))
    {
        for (const std::vector<CellResult>& cells : results) {
            for (const QPointF& point : pointsOfRow(table, cells)) {
                isLinearInY = isLinearInY || point.y() < 0;
            }
        }
    }

    [[nodiscard]] double placeOfX(double x) const { return isLinearInX ? x : std::log10(x); }
    [[nodiscard]] double placeOfY(double y) const { return isLinearInY ? y : std::log10(y); }
};

/// In the chart's coordinates. A value that is missing, or that a logarithm cannot show, ends a stretch.
std::vector<QPolygonF> stretchesOf(const QPolygonF& points, const PlotScales& scales)
{
    std::vector<QPolygonF> stretches(1);
    for (const QPointF& point : points) {
        if (std::isfinite(scales.placeOfY(point.y()))) {
            stretches.back() << QPointF(scales.placeOfX(point.x()), scales.placeOfY(point.y()));
        } else if (!stretches.back().empty()) {
            stretches.emplace_back();
        }
    }
    return stretches;
}

} // namespace

Figure studyFigure(const StudyTable& table, const TableResults& results)
{
    Figure figure;
    const PlotScales scales(table, results);
    Chart chart{.x = {qt(table.plotX), {}, table.historyY.empty() ? Axis::Scale::Named : Axis::Scale::Linear},
                .y = {qt(table.plotY), {}, scales.isLinearInY ? Axis::Scale::Linear : Axis::Scale::Decades},
                .hasGrid = true};
    std::vector<std::pair<QPointF, QString>> points;
    QPolygonF all;
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
        const Stroke stroke = seriesStroke(row);
        QPolygonF ofRow;
        for (const QPolygonF& stretch : stretchesOf(pointsOfRow(table, results[row]), scales)) {
            ofRow << stretch;
            chart.layers.emplace_back(Curve{stretch, stroke});
        }
        for (const QPointF& point : ofRow) {
            points.emplace_back(point,
                                qt(table.rows[row].label) + "\n" +
                                    numberText(scales.isLinearInY ? point.y() : std::pow(10, point.y()), 4));
        }
        all << ofRow;
        constexpr int mostMarkers = 60;
        if (ofRow.size() <= mostMarkers) {
            chart.layers.emplace_back(Markers{ofRow, {.ink = stroke.ink}});
        }
        figure.legend.push_back({qt(table.rows[row].label) + (ofRow.empty() ? " (no value)" : ""), stroke});
    }
    if (all.empty()) {
        return {.message = "No values yet."};
    }
    for (const StudyColumn& column : table.columns) {
        if (column.x) {
            chart.x.names.push_back({scales.placeOfX(column.x.value()), numberText(column.x.value())});
        }
    }
    const QRectF box = all.boundingRect();
    const double margin = scales.isLinearInX && box.width() > 0 ? 0.02 * box.width() : 0.05;
    chart.x.range = {box.left() - margin, box.right() + margin};
    const double headroom =
        box.height() > 1e-9 ? (scales.isLinearInY ? 0.05 * box.height() : std::min(0.15, 0.1 * box.height()))
                            : 0.15;
    chart.y.range = {box.top() - headroom, box.bottom() + headroom};
    chart.readOut = [points](const Viewport& viewport, const QPointF& at) {
        return std::ranges::min(
                   points, {},
                   [&](const auto& point) {
                       return QLineF(viewport.toDevice(point.first), viewport.toDevice(at)).length();
                   })
            .second;
    };
    figure.charts = {chart};
    return figure;
}

} // namespace solverscope
