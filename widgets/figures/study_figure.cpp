#include "widgets/figures/study_figure.h"

#include "widgets/figures/wording.h"

#include <cmath>

namespace solverscope {

Figure studyFigure(const StudyTable& table, const TableResults& results)
{
    Figure figure;
    Chart chart{.x = {qt(table.plotX), {}, Axis::Scale::Named},
                .y = {qt(table.plotY), {}, Axis::Scale::Decades},
                .hasGrid = true};
    std::vector<std::pair<QPointF, QString>> points;
    QPolygonF all;
    for (std::size_t row = 0; row < table.rows.size(); ++row) {
        Stroke stroke = seriesStroke(row);
        // In greys the dashes of the seventh line repeat those of the second.
        stroke.width = row < 6 ? stroke.width : 2.8;
        Curve curve{{}, stroke};
        for (std::size_t column = 0; column < table.columns.size(); ++column) {
            const double x = table.columns[column].x.value_or(0);
            if (const double value = results[row][column].value; x > 0 && value > 0 && std::isfinite(value)) {
                curve.points << QPointF(std::log10(x), std::log10(value));
                points.emplace_back(curve.points.back(),
                                    qt(table.rows[row].label) + "\n" + numberText(value, 4));
            }
        }
        all << curve.points;
        chart.layers.insert(chart.layers.end(), {curve, Markers{curve.points, {.ink = stroke.ink}}});
        figure.legend.push_back({qt(table.rows[row].label), stroke});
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
    chart.x.range = {box.left() - 0.05, box.right() + 0.05};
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
