#include "widgets/plot/chart_painter.h"

#include "widgets/plot/painting.h"
#include "widgets/plot/pixel_chart.h"

#include <algorithm>
#include <cmath>
#include <map>

namespace solverscope {
namespace {

constexpr double barWidth = 9;

double widestLabel(const Ticks& ticks, const Theme& theme)
{
    double widest = 0;
    for (const Tick& tick : ticks.ticks) {
        widest = std::max(widest, widthOf(tickFont(theme), tick.label));
    }
    return widest;
}

/// Takes away each label that would run into the one before it, on an axis of this length.
Ticks withoutOverlaps(Ticks ticks, const Range& visible, double length,
                      const std::function<double(const QString&)>& extentOf)
{
    const Tick* last = nullptr;
    for (Tick& tick : ticks.ticks) {
        if (last != nullptr && std::abs((tick.position - last->position) / visible.span()) * length <
                                   (extentOf(tick.label) + extentOf(last->label)) / 2) {
            tick.label.clear();
        }
        last = tick.label.isEmpty() ? last : &tick;
    }
    return ticks;
}

Ticks verticalTicks(const Axis& axis, const Range& visible, double height, const Theme& theme)
{
    return withoutOverlaps(
        ticksFor(axis, visible, std::min(10, static_cast<int>(height / (2.6 * theme.fontSize)))), visible,
        height, [&](const QString&) { return 0.8 * theme.fontSize; });
}

/// As many as fit side by side.
Ticks horizontalTicks(const Axis& axis, const Range& visible, double width, const Theme& theme)
{
    for (int room = std::min(10, static_cast<int>(width / (3.0 * theme.fontSize)));; --room) {
        Ticks ticks = ticksFor(axis, visible, room);
        const double needed =
            (widestLabel(ticks, theme) + theme.fontSize) * (static_cast<double>(ticks.ticks.size()) - 1);
        if (needed <= width || room <= 2) {
            return withoutOverlaps(ticks, visible, width,
                                   [&](const QString& label) { return widthOf(tickFont(theme), label) + 2; });
        }
    }
}

QString titleWithFactor(const Axis& axis, const Ticks& ticks)
{
    return ticks.factor.isEmpty() ? axis.title : axis.title + " (" + ticks.factor + ")";
}

/// At most three, each hardly wider than the frame, so that the titles of neighbours do not meet. Only a
/// word far too long is cut, since a part of a number reads as another number.
QStringList titleLines(const Chart& chart, double frameWidth, const Theme& theme)
{
    double width = frameWidth + theme.fontSize;
    for (const QString& word : chart.title.split(' ')) {
        width = std::max(width, std::min(widthOf(theme.font(), word), frameWidth + 4 * theme.fontSize));
    }
    QStringList lines = chart.title.isEmpty() ? QStringList() : wrapped(theme.font(), chart.title, width);
    if (lines.size() > 3) {
        lines = QStringList{lines[0], lines[1] + "…", lines.back()};
    }
    return lines;
}

void drawUpright(QPainter& painter, const QPointF& centre, const QString& text, const QColor& colour)
{
    painter.save();
    painter.translate(centre);
    painter.rotate(-90);
    drawText(painter, {}, text, Qt::AlignCenter, colour);
    painter.restore();
}

/// That of the ticks or a smaller one, which in large type may be much smaller.
QFont fontToFit(const QString& text, double width, const Theme& theme)
{
    QFont font = tickFont(theme);
    const int least = std::min(theme.fontSize - 3, std::max(10, theme.fontSize * 3 / 5));
    for (int size = theme.fontSize - 3; size >= least && width < widthOf(font, text) + 2; --size) {
        font.setPixelSize(size);
    }
    return font;
}

/// Hands lines and markers to the chart. Pictures and cells lie under those and labels over them.
struct LayerPainter {
    QPainter* painter;
    const Viewport* viewport;
    PixelChart* chart;
    std::vector<Label> labels = {};

    [[nodiscard]] QPolygonF toDevice(QPolygonF points) const
    {
        std::ranges::transform(points, points.begin(),
                               [this](const QPointF& p) { return viewport->toDevice(p); });
        return points;
    }

    [[nodiscard]] QRectF visibleArea() const { return viewport->frame.adjusted(-0.01, -0.01, 0.01, 0.01); }

    void operator()(const Curve& curve) const
    {
        for (const QPolygonF& piece : clippedPieces(toDevice(curve.points), visibleArea())) {
            chart->add(piece, curve.stroke);
        }
    }

    void operator()(const Markers& markers) const
    {
        QPolygonF points = toDevice(markers.points);
        points.removeIf(
            [this](const QPointF& p) { return !std::isfinite(p.x() + p.y()) || !visibleArea().contains(p); });
        if (!points.empty()) {
            chart->add(points, markers.marker);
        }
    }

    void operator()(const Fill& fill) const
    {
        const QPolygonF outline = toDevice(fill.outline);
        painter->setPen(Qt::NoPen);
        painter->setBrush(viewport->theme.colour(fill.ink, fill.opacity));
        painter->drawPolygon(
            visibleArea().contains(outline.boundingRect()) ? outline : outline.intersected(viewport->frame));
    }

    void operator()(const Cells& layer) const
    {
        // A colour at a time, since every change of the painter's state costs SVG some 300 bytes.
        std::map<QRgb, QList<QRectF>> areasByColour;
        std::vector<Cell> labelled;
        for (const Cell& cell : layer.cells) {
            const QRectF whole(viewport->toDevice(cell.area.topLeft()),
                               viewport->toDevice(cell.area.bottomRight()));
            if (const QRectF area = whole.normalized() & viewport->frame; !area.isEmpty()) {
                areasByColour[cell.colour.rgba()].push_back(area);
                if (!cell.text.isEmpty()) {
                    labelled.push_back({area, cell.colour, cell.text});
                }
            }
        }
        painter->setPen(Qt::NoPen);
        for (const auto& [colour, areas] : areasByColour) {
            painter->setBrush(QColor::fromRgba(colour));
            painter->drawRects(areas);
        }
        const QFont font = tickFont(viewport->theme);
        for (const auto& [area, colour, text] : labelled) {
            painter->setFont(fontToFit(text, area.width(), viewport->theme));
            if (area.height() > font.pixelSize() && area.width() > widthOf(painter->font(), text)) {
                drawText(*painter, area.center(), text, Qt::AlignCenter,
                         qGray(colour.rgb()) < 135 ? Qt::white : Qt::black);
            }
        }
    }

    void operator()(const Picture& picture) const { painter->drawImage(viewport->frame, picture.image); }
    void operator()(const Label& label) { labels.push_back(label); }

    void paintLabels() const
    {
        painter->setFont(tickFont(viewport->theme));
        std::vector<QRectF> taken;
        for (const Label& label : labels) {
            const QPointF anchor = viewport->toDevice(label.point);
            const QPointF away = textBox(painter->font(), anchor, label.text, label.side).center() - anchor;
            const auto gap = [](double offset) {
                return std::abs(offset) < 0.1 ? 0 : std::copysign(4.0, offset);
            };
            const QPointF shifted = anchor + QPointF(gap(away.x()), gap(away.y()));
            const QRectF box = textBox(painter->font(), shifted, label.text, label.side);
            if (visibleArea().contains(box) &&
                std::ranges::none_of(taken, [&](const QRectF& other) { return other.intersects(box); })) {
                taken.push_back(box);
                if (label.hasGround) {
                    painter->fillRect(box.adjusted(-1.5, -1.5, 1.5, 1.5),
                                      viewport->theme.colour(Ink::Paper, 0.85));
                }
                drawText(*painter, shifted, label.text, label.side, viewport->theme.colour(label.ink));
            }
        }
    }
};

/// Upright or lying, as its shape says.
void paintBar(QPainter& painter, const ColourScale& scale, const QRectF& bar, const Ticks& ticks,
              const Theme& theme)
{
    const bool isUpright = bar.width() == barWidth;
    const Range range = scale.whole.value_or(scale.axis.range);
    const ColourMap& map = ColourMap::of(scale.palette, theme);
    QImage image(8, 256, QImage::Format_RGB32);
    for (int row = 0; row < image.height(); ++row) {
        const double share = scale.axis.range.fractionOf(range.at(1 - (row + 0.5) / image.height()));
        std::fill_n(reinterpret_cast<QRgb*>(image.scanLine(row)), image.width(),
                    share > 1 ? theme.colour(Ink::Paper).rgb() : map.at(share));
    }
    painter.drawImage(bar, isUpright ? image : image.transformed(QTransform().rotate(90)));
    if (scale.isExceeded) {
        const QPointF tip =
            isUpright ? QPointF(bar.center().x(), bar.top() - 7) : QPointF(bar.right() + 7, bar.center().y());
        painter.setPen(penOf(theme.colour(Ink::Muted), 0.8));
        painter.setBrush(QColor(map.at(1)));
        painter.drawPolygon(QPolygonF({bar.topRight(), tip, isUpright ? bar.topLeft() : bar.bottomRight()}));
    }
    PixelChart pixels(bar, theme);
    for (const int side : {vtkAxis::LEFT, vtkAxis::BOTTOM, vtkAxis::TOP, vtkAxis::RIGHT}) {
        pixels.showAxis(side, side == (isUpright ? vtkAxis::RIGHT : vtkAxis::BOTTOM) ? ticks : Ticks(),
                        range);
    }
    pixels.paint(painter);
    painter.setFont(theme.font());
}

} // namespace

QMarginsF marginsOf(const Chart& chart, const Window& window, const QSizeF& frame, const Theme& theme)
{
    const double gap = std::max(2.0, theme.fontSize / 2.0 - 5);
    QMarginsF margins(chart.sharesY ? 8 : gap,
                      theme.fontSize / 2.0 +
                          static_cast<double>(titleLines(chart, frame.width(), theme).size()) * theme.line(),
                      gap, 2);
    if (chart.y.scale != Axis::Scale::Hidden && !chart.sharesY) {
        const Ticks ticks = verticalTicks(chart.y, window.y, frame.height(), theme);
        // A least width keeps the frame from jumping as the labels change.
        margins.setLeft(labelOffset + std::max(widestLabel(ticks, theme), 1.5 * theme.fontSize) +
                        (titleWithFactor(chart.y, ticks).isEmpty() ? 0 : theme.line() + 2));
    }
    if (chart.x.scale != Axis::Scale::Hidden) {
        const double widest = widestLabel(horizontalTicks(chart.x, window.x, frame.width(), theme), theme);
        margins.setRight(std::max(widest / 2, 0.8 * theme.fontSize));
        margins.setBottom(labelOffset + theme.fontSize + (chart.x.title.isEmpty() ? 0 : theme.line()));
    }
    return margins;
}

void paintChart(QPainter& painter, const Chart& chart, const Viewport& viewport)
{
    const Theme& theme = viewport.theme;
    const QRectF& frame = viewport.frame;
    const Ticks xTicks = horizontalTicks(chart.x, viewport.window.x, frame.width(), theme);
    Ticks yTicks = verticalTicks(chart.y, viewport.window.y, frame.height(), theme);
    for (Tick& tick : yTicks.ticks) {
        tick.label = chart.sharesY ? "" : tick.label;
    }
    PixelChart pixels(frame, theme);
    if (chart.y.scale != Axis::Scale::Hidden) {
        pixels.showAxis(vtkAxis::LEFT, yTicks, viewport.window.y, chart.hasGrid);
    }
    if (chart.x.scale != Axis::Scale::Hidden) {
        pixels.showAxis(vtkAxis::BOTTOM, xTicks, viewport.window.x, chart.hasGrid);
        pixels.showAxis(vtkAxis::TOP, {}, {});
        pixels.showAxis(vtkAxis::RIGHT, {}, {});
    } else {
        pixels.hideAxisLine(vtkAxis::LEFT);
    }

    LayerPainter layers{&painter, &viewport, &pixels};
    for (const Layer& layer : chart.detail ? chart.detail(viewport) : Layers()) {
        std::visit(layers, layer);
    }
    for (const Layer& layer : chart.layers) {
        std::visit(layers, layer);
    }
    pixels.paint(painter);
    layers.paintLabels();

    const QColor ink = theme.colour(Ink::Text);
    painter.setFont(theme.font());
    const QStringList title = titleLines(chart, frame.width(), theme);
    for (qsizetype k = 0; k < title.size(); ++k) {
        drawText(painter,
                 {frame.center().x(), frame.top() - 0.9 * theme.fontSize -
                                          static_cast<double>(title.size() - 1 - k) * 0.9 * theme.line()},
                 title[k], Qt::AlignCenter, ink);
    }
    drawText(painter, {frame.center().x(), frame.bottom() + labelOffset + theme.fontSize + theme.line() / 2},
             titleWithFactor(chart.x, xTicks), Qt::AlignCenter, ink);
    const double labelWidth = std::max(widestLabel(yTicks, theme), 1.5 * theme.fontSize);
    drawUpright(painter, {frame.left() - labelOffset - labelWidth - theme.line() / 2 - 2, frame.center().y()},
                chart.sharesY ? "" : titleWithFactor(chart.y, yTicks), ink);
}

double colourBarWidth(const ColourScale& scale, double height, const Theme& theme)
{
    const Ticks ticks = verticalTicks(scale.axis, scale.whole.value_or(scale.axis.range), height, theme);
    return barWidth + labelOffset + std::max(widestLabel(ticks, theme), 2.0 * theme.fontSize) + theme.line();
}

double colourBarHeight(const Theme& theme)
{
    return barWidth + labelOffset + theme.fontSize + 6;
}

void paintColourBar(QPainter& painter, const ColourScale& scale, const QPointF& topLeft, double height,
                    const Theme& theme)
{
    const QRectF bar(topLeft, QSizeF(barWidth, height));
    const Ticks ticks = verticalTicks(scale.axis, scale.whole.value_or(scale.axis.range), height, theme);
    paintBar(painter, scale, bar, ticks, theme);
    drawUpright(
        painter,
        {bar.right() + labelOffset + widestLabel(ticks, theme) + theme.line() / 2 + 1, bar.center().y()},
        titleWithFactor(scale.axis, ticks), theme.colour(Ink::Text));
}

void paintColourBarBelow(QPainter& painter, const ColourScale& scale, const QPointF& topLeft, double width,
                         const Theme& theme)
{
    const Range range = scale.whole.value_or(scale.axis.range);
    Ticks ticks = horizontalTicks(scale.axis, range, std::min(0.55 * width, 22.0 * theme.fontSize), theme);
    const QString title = titleWithFactor(scale.axis, ticks);
    const double titleWidth = widthOf(theme.font(), title) + theme.fontSize;
    const double length =
        std::round(std::clamp(width - titleWidth - theme.fontSize, 20.0, 22.0 * theme.fontSize));
    ticks = length < 0.55 * width
                ? horizontalTicks(scale.axis, range, std::min(length, 22.0 * theme.fontSize), theme)
                : ticks;
    const QRectF bar(std::round(topLeft.x() + (width + titleWidth - length - theme.fontSize) / 2),
                     topLeft.y() + 4, length, barWidth);
    paintBar(painter, scale, bar, ticks, theme);
    drawText(painter, {bar.left() - theme.fontSize, bar.center().y()}, title, Qt::AlignLeft,
             theme.colour(Ink::Text));
}

} // namespace solverscope
