#include "widgets/plot/canvas.h"

#include "widgets/plot/figure_painter.h"
#include "widgets/plot/painting.h"
#include "widgets/plot/solid_painter.h"

#include <QMouseEvent>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

Range zoomedAbout(const Range& range, double fraction, double factor)
{
    const double span = std::clamp(range.span() / factor, 1e-12, 8.0);
    const double low = range.at(fraction) - fraction * span;
    return {low, low + span};
}

Range shifted(const Range& range, double fraction)
{
    return {range.at(fraction), range.at(1 + fraction)};
}

} // namespace

Canvas::Canvas(QWidget* parent) : QWidget(parent)
{
    setMouseTracking(true);
    setFocusPolicy(Qt::StrongFocus);
    setAttribute(Qt::WA_OpaquePaintEvent);
    setMinimumSize(200, 150);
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
    redraw();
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
    }
    QPainter painter(this);
    painter.drawImage(rect(), m_picture);
    paintMarks(painter);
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
        return readOutSolid(*m_figure.solid, {m_framing.camera, viewport}, position);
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
    QRectF box = painter.boundingRect(QRectF(), Qt::AlignLeft, text).adjusted(-7, -5, 7, 5);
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

void Canvas::zoom(double factor, const QPointF& about)
{
    if (m_viewports.empty()) {
        return;
    }
    Framing framing = m_framing;
    if (m_figure.solid) {
        framing.camera.zoom = std::clamp(framing.camera.zoom * factor, 0.3, 50.0);
    } else {
        const Viewport fractions{{}, m_viewports[std::max(viewportAt(about), 0)].frame};
        const QPointF centre = fractions.toData(about);
        framing.zoom = {zoomedAbout(framing.zoom.x, centre.x(), factor),
                        zoomedAbout(framing.zoom.y, centre.y(), factor)};
    }
    setFraming(framing);
}

void Canvas::drag(const QPointF& by, bool turns)
{
    if (m_viewports.empty()) {
        return;
    }
    const QRectF& frame = m_viewports.front().frame;
    Framing framing = m_framing;
    if (!m_figure.solid) {
        framing.zoom = {shifted(framing.zoom.x, -by.x() / frame.width()),
                        shifted(framing.zoom.y, by.y() / frame.height())};
    } else if (turns) {
        framing.camera.azimuth -= 0.5 * by.x();
        framing.camera.elevation = std::clamp(framing.camera.elevation + 0.5 * by.y(), -89.0, 89.0);
    } else {
        framing.camera.pan += by / std::min(frame.width(), frame.height());
    }
    setFraming(framing);
}

void Canvas::wheelEvent(QWheelEvent* event)
{
    zoom(std::pow(1.3, event->angleDelta().y() / 120.0), event->position());
}

void Canvas::mousePressEvent(QMouseEvent* event)
{
    m_dragPosition = event->position();
    m_click = event->button() == Qt::LeftButton ? std::optional(m_dragPosition) : std::nullopt;
    if (const Chart* chart = chartAt(m_dragPosition); m_click && chart != nullptr && chart->paint) {
        m_stroke << m_dragPosition;
        m_click.reset();
        m_cursor.reset();
        update();
    }
}

void Canvas::finishStroke(bool isNegative)
{
    QPolygonF stroke = std::exchange(m_stroke, {});
    update();
    if (const Chart* chart = chartAt(stroke.front()); chart != nullptr && chart->paint) {
        const Viewport& viewport = m_viewports[viewportAt(stroke.front())];
        for (QPointF& point : stroke) {
            point = viewport.toData(point);
        }
        emit picked(chart->paint(stroke, isNegative));
    }
}

void Canvas::mouseReleaseEvent(QMouseEvent* event)
{
    if (!m_stroke.empty()) {
        finishStroke(event->modifiers().testFlag(Qt::ShiftModifier));
        return;
    }

    // In a zoomed picture, the click may be the first of the two that reset it.
    if (m_framing == Framing()) {
        pick();
    } else {
        m_clickDelay.start(300);
    }
}

void Canvas::pick()
{
    const std::optional<QPointF> click = std::exchange(m_click, std::nullopt);
    const int index = click && !m_figure.solid ? viewportAt(*click) : -1;
    if (index >= 0 && m_figure.charts[index].pick) {
        if (const QStringList words =
                m_figure.charts[index].pick(m_viewports[index], m_viewports[index].toData(*click));
            !words.empty()) {
            emit picked(words);
        }
    }
}

void Canvas::mouseMoveEvent(QMouseEvent* event)
{
    if (!m_stroke.empty()) {
        constexpr double spacing = 5;
        for (QLineF rest(m_stroke.back(), event->position()); rest.length() >= spacing;
             rest.setP1(m_stroke.back())) {
            m_stroke << rest.pointAt(spacing / rest.length());
        }
    } else if (event->buttons().testAnyFlags(Qt::LeftButton | Qt::MiddleButton)) {
        if (m_click && (event->position() - *m_click).manhattanLength() < 4) {
            return;
        }
        m_click.reset();
        m_cursor.reset();
        drag(event->position() - std::exchange(m_dragPosition, event->position()),
             event->buttons() == Qt::LeftButton && !event->modifiers().testFlag(Qt::ShiftModifier));
    } else {
        const QPointF at = event->position();
        m_cursor = at;
        const Chart* chart = chartAt(at);
        setCursor(chart != nullptr && chart->paint ? Qt::CrossCursor : Qt::ArrowCursor);
        emit pointedAt(chart != nullptr && chart->itemsAt
                           ? chart->itemsAt(m_viewports[viewportAt(at)].toData(at))
                           : Items());
    }
    update();
}

void Canvas::mouseDoubleClickEvent(QMouseEvent* event)
{
    m_dragPosition = event->position();
    m_click.reset();
    resetFraming();
}

void Canvas::leaveEvent(QEvent* /*event*/)
{
    emit pointedAt({});
    m_cursor.reset();
    update();
}

void Canvas::keyPressEvent(QKeyEvent* event)
{
    const std::map<int, QPointF> arrows = {
        {Qt::Key_Left, {20, 0}}, {Qt::Key_Right, {-20, 0}}, {Qt::Key_Up, {0, 20}}, {Qt::Key_Down, {0, -20}}};
    const int key = event->key();
    if (arrows.contains(key)) {
        drag(arrows.at(key), !event->modifiers().testFlag(Qt::ShiftModifier));
    } else if (key == Qt::Key_0) {
        resetFraming();
    } else if ((key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) &&
               !m_viewports.empty()) {
        zoom(key == Qt::Key_Minus ? 0.5 : 2, m_viewports.front().frame.center());
    } else {
        QWidget::keyPressEvent(event);
    }
}

} // namespace solverscope
