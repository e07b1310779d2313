#include "widgets/plot/canvas.h"

#include "widgets/plot/figure_painter.h"
#include "widgets/plot/painting.h"
#include "widgets/plot/solid_painter.h"

#include <algorithm>

namespace solverscope {

Canvas::Canvas(QWidget* parent) : QWidget(parent)
{
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMinimumSize(200, 150);
    m_paintDelay.setSingleShot(true);
    connect(&m_paintDelay, &QTimer::timeout, this, qOverload<>(&QWidget::repaint));
    m_clickDelay.setSingleShot(true);
    connect(&m_clickDelay, &QTimer::timeout, this, &Canvas::pick);
}

void Canvas::setSource(std::function<Figure()> source)
{
    m_source = std::move(source);
    invalidate();
}

void Canvas::invalidate()
{
    m_figureIsStale = true;
    m_picture = {};
    if (m_paintDelay.interval() == 0) {
        update();
    } else if (!m_paintDelay.isActive()) {
        m_paintDelay.start();
    }
}

void Canvas::redraw()
{
    m_picture = {};
    update();
}

void Canvas::setTheme(const Theme& theme)
{
    m_theme = theme;
    redraw();
}

void Canvas::resetFraming()
{
    setFraming({});
}

void Canvas::setFraming(const Framing& framing)
{
    if (framing != m_framing) {
        m_framing = framing;
        redraw();
        emit framingChanged();
    }
}

const Figure& Canvas::figure()
{
    if (std::exchange(m_figureIsStale, false) && m_source) {
        m_figure = m_source();
        m_viewports.clear();
    }
    return m_figure;
}

void Canvas::paintEvent(QPaintEvent* /*event*/)
{
    const QSize pixels = size() * devicePixelRatioF();
    if (m_picture.size() != pixels) {
        QImage picture(pixels, QImage::Format_RGB32);
        picture.setDevicePixelRatio(devicePixelRatioF());
        picture.fill(m_theme.colour(Ink::Paper));
        QPainter painter(&picture);
        const QRectF area = QRectF(rect()).adjusted(6, 0, -6, -4);
        try {
            m_viewports =
                paintFigure(painter, figure(), area, {m_theme, m_framing, devicePixelRatioF(), &m_renderer});
        } catch (const std::exception& error) {
            m_figure = {.message = tr("This view cannot be drawn: %1").arg(error.what())};
            painter.fillRect(rect(), m_theme.colour(Ink::Paper));
            m_viewports = paintFigure(painter, m_figure, area, {m_theme});
        }
        painter.end();
        m_picture = picture;
        setAccessibleDescription(m_figure.message.isEmpty() ? m_figure.caption : m_figure.message);
    }
    QPainter painter(this);
    painter.drawImage(rect(), m_picture);
    paintMarks(painter);
    paintFocus(painter);
    paintReadOut(painter);
}

void Canvas::setHighlight(const Items& items)
{
    if (std::exchange(m_highlight, items) != items) {
        update();
    }
}

QPolygonF Canvas::highlightedPlaces() const
{
    QPolygonF places;
    for (std::size_t k = 0; k < std::min(m_viewports.size(), m_figure.charts.size()); ++k) {
        if (m_highlight.empty() || !m_figure.charts[k].placesOf) {
            continue;
        }
        for (const QPointF& place : m_figure.charts[k].placesOf(m_highlight)) {
            if (const QPointF at = m_viewports[k].toDevice(place); m_viewports[k].frame.contains(at)) {
                places << at;
            }
        }
    }
    return places;
}

void Canvas::paintMarks(QPainter& painter) const
{
    painter.setRenderHint(QPainter::Antialiasing);
    const QPolygonF places = highlightedPlaces();
    drawMarkers(painter, places, Marker::Shape::Dot, m_theme.colour(Ink::Paper), 10);
    drawMarkers(painter, places, Marker::Shape::Dot, m_theme.colour(Ink::Green), 7);
    drawMarkers(painter, m_stroke, Marker::Shape::Dot, m_theme.colour(Ink::Orange), 14);
}

void Canvas::paintFocus(QPainter& painter) const
{
    if (!m_isKeyed || !hasFocus()) {
        return;
    }
    painter.setPen(penOf(m_theme.colour(Ink::Blue), 1));
    painter.setBrush(Qt::NoBrush);
    painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 5, 5);
    if (m_cursor) {
        drawMarkers(painter, QPolygonF({*m_cursor}), Marker::Shape::Ring, m_theme.colour(Ink::Paper), 13);
        drawMarkers(painter, QPolygonF({*m_cursor}), Marker::Shape::Ring, m_theme.colour(Ink::Text), 10);
    }
}

const Chart* Canvas::chartAt(const QPointF& position) const
{
    const int index = m_figure.solid ? -1 : viewportAt(position);
    return index < 0 ? nullptr : &m_figure.charts[index];
}

int Canvas::viewportAt(const QPointF& position) const
{
    const auto found = std::ranges::find_if(
        m_viewports, [&](const Viewport& viewport) { return viewport.frame.contains(position); });
    return found == m_viewports.end() ? -1 : static_cast<int>(found - m_viewports.begin());
}

QString Canvas::readOutAt(const QPointF& position) const
{
    const int index = viewportAt(position);
    if (index < 0) {
        return {};
    }
    const Viewport& viewport = m_viewports[index];
    if (m_figure.solid) {
        return readOutSolid(*m_figure.solid, {m_framing.camera, viewport, *m_figure.solid}, position);
    }
    const Chart& chart = m_figure.charts[index];
    return chart.readOut ? chart.readOut(viewport, viewport.toData(position)) : QString();
}

void Canvas::paintReadOut(QPainter& painter) const
{
    const QString text = m_cursor ? readOutAt(*m_cursor) : QString();
    if (!m_cursor || text.isEmpty()) {
        return;
    }
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(m_theme.font());
    QRectF box =
        QFontMetricsF(m_theme.font()).boundingRect(QRectF(), Qt::AlignLeft, text).adjusted(-7, -5, 7, 5);
    box.moveTopLeft(*m_cursor + QPointF(14, 16));
    if (box.bottom() > height()) {
        box.moveBottom(m_cursor->y() - 10);
    }
    box.moveLeft(std::max(0.0, std::min(box.left(), width() - box.width())));
    painter.setPen(Qt::NoPen);
    painter.setBrush(m_theme.colour(Ink::Text));
    painter.drawRoundedRect(box, 5, 5);
    painter.setPen(m_theme.colour(Ink::Paper));
    painter.drawText(box.adjusted(7, 5, 0, 0), Qt::AlignLeft, text);
}

} // namespace solverscope
