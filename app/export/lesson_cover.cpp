#include "app/export/lesson_cover.h"

#include "app/export/source.h"
#include "widgets/plot/figure_painter.h"

#include <QPainter>

namespace solverscope {

QImage coverOf(const Lesson& lesson, bool isDark)
{
    Document document = lesson.steps.at(lesson.coverStep - 1).document;
    const std::string first = document.focus.views.empty() ? "error" : document.focus.views.front();
    const std::string view = lesson.coverView.empty() ? first : lesson.coverView;
    document.pins.resize(view == "convergence" ? document.pins.size() : 0);
    ExportSource source = sourceOf(document, setUp(document.experiment));
    if (view == "eigenvalues") {
        completeFor(view, source);
    }

    constexpr int side = 132;
    constexpr double density = 1.5;
    const Theme theme{.isDark = isDark};
    QImage image(QSize(side, side) * density, QImage::Format_RGB32);
    image.fill(theme.colour(Ink::Paper));
    withSheet(source, view, [&](const Sheet& sheet) {
        const Figure& whole = sheet.panels.front().figure;
        if (whole.charts.empty()) {
            return;
        }
        Chart chart = whole.charts.front();
        chart.title.clear();
        chart.x = {.range = chart.x.range, .scale = Axis::Scale::Hidden};
        chart.y = {.range = chart.y.range, .scale = Axis::Scale::Hidden};
        std::erase_if(chart.layers, [](const Layer& layer) { return std::holds_alternative<Label>(layer); });
        QPainter painter(&image);
        painter.scale(density, density);
        const QRectF area(0, 0, side, side);
        paintFigure(painter, {.charts = {chart}}, area,
                    {.theme = theme, .density = density, .frame = area.adjusted(1, 1, -1, -1)});
    });
    return image;
}

} // namespace solverscope
