// How a canvas answers the mouse and the keyboard.
#include "widgets/plot/canvas.h"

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

void Canvas::zoom(double factor, const QPointF& about)
{
    if (m_shown.viewports.empty()) {
        return;
    }
    Framing framing = m_framing;
    if (m_shown.figure.solid) {
        framing.camera.zoom = std::clamp(framing.camera.zoom * factor, 0.3, 50.0);
    } else {
        const Viewport fractions{{}, m_shown.viewports[std::max(viewportAt(about), 0)].frame};
        const QPointF centre = fractions.toData(about);
        // On the labels of an axis, only that one zooms, unless the picture has to keep its shape.
        const bool isFree = m_shown.figure.charts.size() == 1 && m_shown.figure.charts[0].aspect == 0;
        const bool isOnX = isFree && centre.y() < 0 && centre.x() >= 0;
        const bool isOnY = isFree && centre.x() < 0 && centre.y() >= 0;
        framing.zoom = {isOnY ? framing.zoom.x : zoomedAbout(framing.zoom.x, centre.x(), factor),
                        isOnX ? framing.zoom.y : zoomedAbout(framing.zoom.y, centre.y(), factor)};
    }
    setFraming(framing);
}

void Canvas::drag(const QPointF& by, bool turns)
{
    if (m_shown.viewports.empty()) {
        return;
    }
    const QRectF& frame = m_shown.viewports.front().frame;
    Framing framing = m_framing;
    if (!m_shown.figure.solid) {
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
        const Viewport& viewport = m_shown.viewports[viewportAt(stroke.front())];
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
    const int index = click && !m_shown.figure.solid ? viewportAt(*click) : -1;
    if (index >= 0 && m_shown.figure.charts[index].pick) {
        if (const std::optional<Click> asked = m_shown.figure.charts[index].pick(
                m_shown.viewports[index], m_shown.viewports[index].toData(*click))) {
            emit picked(*asked);
        }
    }
}

void Canvas::pointAt(const QPointF& position)
{
    m_cursor = position;
    const Chart* chart = chartAt(position);
    setCursor(chart != nullptr && chart->paint ? Qt::CrossCursor : Qt::ArrowCursor);
    emit pointedAt(chart != nullptr && chart->itemsAt
                       ? chart->itemsAt(m_shown.viewports[viewportAt(position)].toData(position))
                       : Items());
    update();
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
        m_isKeyed = false;
        pointAt(event->position());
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

void Canvas::focusInEvent(QFocusEvent* event)
{
    m_isKeyed = event->reason() == Qt::TabFocusReason || event->reason() == Qt::BacktabFocusReason;
    update();
}

void Canvas::keyPressEvent(QKeyEvent* event)
{
    const std::map<int, QPointF> arrows = {
        {Qt::Key_Left, {20, 0}}, {Qt::Key_Right, {-20, 0}}, {Qt::Key_Up, {0, 20}}, {Qt::Key_Down, {0, -20}}};
    const int key = event->key();
    const bool isShifted = event->modifiers().testFlag(Qt::ShiftModifier);
    if (arrows.contains(key) && event->modifiers().testFlag(Qt::ControlModifier) &&
        !m_shown.viewports.empty()) {
        m_isKeyed = true;
        const QPointF next = m_cursor.value_or(m_shown.viewports.front().frame.center()) -
                             arrows.at(key) / (isShifted ? 20 : 2.5);
        pointAt(QRectF(rect()).contains(next) ? next : m_cursor.value_or(next));
        setAccessibleDescription(readOutAt(next));
    } else if ((key == Qt::Key_Return || key == Qt::Key_Enter) && m_cursor) {
        if (const Chart* chart = chartAt(*m_cursor); chart != nullptr && chart->paint) {
            m_stroke << *m_cursor;
            finishStroke(isShifted);
        } else {
            m_click = m_cursor;
            pick();
        }
    } else if (arrows.contains(key)) {
        drag(arrows.at(key), !isShifted);
    } else if (key == Qt::Key_0) {
        resetFraming();
    } else if ((key == Qt::Key_Plus || key == Qt::Key_Equal || key == Qt::Key_Minus) &&
               !m_shown.viewports.empty()) {
        zoom(key == Qt::Key_Minus ? 0.5 : 2, m_shown.viewports.front().frame.center());
    } else {
        QWidget::keyPressEvent(event);
    }
}

} // namespace solverscope
