#include "widgets/figures/study_figure.h"

#include "widgets/figures/wording.h"

#include <cmath>

namespace solverscope {

namespace {

/// In the chart's coordinates. A value that is missing, or that a logarithm cannot show, ends a stretch.
std::vector<QPolygonF> stretchesOfRow(const StudyTable& table, const std::vector<CellResult>& cells)
{
    std::vector<QPolygonF> stretches(1);
    const auto add = [&stretches](double x, double value) {
        if (!std::isfinite(x)) {
            return;
        }
        if (std::isfinite(std::log10(value))) {
            stretches.back() << QPointF(x, std::log10(value));
        } else if (!stretches.back().empty()) {
            stretches.emplace_back();
        }
    };
    for (std::size_t step = 0; step < cells.front().historyY.size(); ++step) {
        add(cells.front().historyX[step], cells.front().historyY[step]);
    }
    for (std::size_t column = 0; column < cells.size() && table.historyY.empty(); ++column) {
        add(std::log10(table.columns[column].x.value_or(0)), cells[column].value);
    }
    return stretches;
}

} // namespace

Figure studyFigure(const StudyTable& table, const TableResults& results)
{
    Figure figure;
    const bool isHistory = !table.historyY.empty();
    Chart chart{.x = {qt(table.plotX), {}, isHistory ? Axis::Scale::Linear : Axis::Scale::Named},
                .y = {qt(table.plotY), {}, Axis::Scale::Decades},
                .hasGrid = true};
    std::vector<std::pair<QPointF, QString>> points;
    QPolygonF all;
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
        const Stroke stroke = seriesStroke(row);
        QPolygonF ofRow;
        for (const QPolygonF& stretch : stretchesOfRow(table, results[row])) {
            ofRow << stretch;
            chart.layers.emplace_back(Curve{stretch, stroke});
        }
        for (const QPointF& point : ofRow) {
            points.emplace_back(point,
                                qt(table.rows[row].label) + "\n" + numberText(std::pow(10, point.y()), 4));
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
        if (column.x > 0) {
            chart.x.names.push_back({std::log10(column.x.value()), numberText(column.x.value())});
        }
    }
    const QRectF box = all.boundingRect();
    const double margin = isHistory && box.width() > 0 ? 0.02 * box.width() : 0.05;
    chart.x.range = {box.left() - margin, box.right() + margin};
    chart.y.range = {box.top() - 0.15, box.bottom() + 0.15};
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
