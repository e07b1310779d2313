#include "widgets/plot/canvas.h"

#include "widgets/plot/painting.h"
#include "widgets/plot/solid_painter.h"

#include <algorithm>

namespace solverscope {

Canvas::Canvas(QWidget* parent)
    : QWidget(parent), m_easel([this](Painting painting) { showPainting(std::move(painting)); })
{
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMinimumSize(200, 150);
    m_orderDelay.setSingleShot(true);
    connect(&m_orderDelay, &QTimer::timeout, this, [this] {
        // Otherwise the next paint event, or the end of the painting under way, comes back to it.
        if (isVisible() && !m_easel.isBusy() && needsPicture()) {
            orderPicture();
        }
    });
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
    if (!isVisible()) { // It may be long out of date when it is next seen.
        m_shown.image = {};
        m_shown.size = {};
    }
    redraw();
}

void Canvas::redraw()
{
    m_hasChanged = true;
    m_orderDelay.start();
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
        try {
            m_figure = m_source();
        } catch (const std::exception& error) {
            m_figure = figureOfFailure(error);
        }
    }
    return m_figure;
}

bool Canvas::needsPicture() const
{
    return m_hasChanged || m_shown.size != size() || m_shown.density != devicePixelRatioF();
}

void Canvas::orderPicture()
{
    m_hasChanged = false;
    m_easel.paint({figure(), size(), devicePixelRatioF(), m_theme, m_framing});
    emit paintingBegan();
}

void Canvas::showPainting(Painting painting)
{
    m_shown = std::move(painting);
    const Figure& shown = m_shown.figure;
    setAccessibleDescription(shown.message.isEmpty() ? shown.caption : shown.message);
    update();
    if (needsPicture()) {
        m_orderDelay.start();
    }
    emit paintingEnded();
}

void Canvas::finishPainting()
{
    m_easel.finish();
    if (needsPicture()) {
        orderPicture();
        m_easel.finish();
    }
}

void Canvas::paintEvent(QPaintEvent* /*event*/)
{
    if (needsPicture()) {
        m_orderDelay.start();
    }
    QPainter painter(this);
    // While the canvas is being resized, the last picture keeps its shape.
    const QSizeF fitted = QSizeF(m_shown.size).scaled(size(), Qt::KeepAspectRatio).boundedTo(m_shown.size);
    if (m_shown.size != size()) {
        painter.fillRect(rect(), m_theme.colour(Ink::Paper));
    }
    painter.drawImage(QRectF({}, fitted), m_shown.image);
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
    for (std::size_t k = 0; k < std::min(m_shown.viewports.size(), m_shown.figure.charts.size()); ++k) {
        if (m_highlight.empty() || !m_shown.figure.charts[k].placesOf) {
            continue;
        }
        for (const QPointF& place : m_shown.figure.charts[k].placesOf(m_highlight)) {
            if (const QPointF at = m_shown.viewports[k].toDevice(place);
                m_shown.viewports[k].frame.contains(at)) {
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
    const int index = m_shown.figure.solid ? -1 : viewportAt(position);
    return index < 0 ? nullptr : &m_shown.figure.charts[index];
}

int Canvas::viewportAt(const QPointF& position) const
{
    const auto found = std::ranges::find_if(
        m_shown.viewports, [&](const Viewport& viewport) { return viewport.frame.contains(position); });
    return found == m_shown.viewports.end() ? -1 : static_cast<int>(found - m_shown.viewports.begin());
}

QString Canvas::readOutAt(const QPointF& position) const
{
    const int index = viewportAt(position);
    if (index < 0) {
        return {};
    }
    const Viewport& viewport = m_shown.viewports[index];
    if (m_shown.figure.solid) {
        return readOutSolid(*m_shown.figure.solid, {m_shown.framing.camera, viewport, *m_shown.figure.solid},
                            position);
    }
    const Chart& chart = m_shown.figure.charts[index];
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
