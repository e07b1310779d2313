#include "widgets/panels/drag_label.h"

#include <QMouseEvent>

#include <cmath>
#include <utility>

namespace solverscope {

DragLabel::DragLabel(const QString& text, QWidget* parent) : QLabel(text, parent)
{
    setCursor(Qt::SizeHorCursor);
}

void DragLabel::mousePressEvent(QMouseEvent* event)
{
    m_lastNotch = event->position().x();
    m_hasMoved = false;
}

void DragLabel::mouseMoveEvent(QMouseEvent* event)
{
    constexpr double pixelsForNotch = 10;
    const double distance = event->position().x() - m_lastNotch;
    if (event->buttons() == Qt::LeftButton && std::abs(distance) >= pixelsForNotch) {
        m_lastNotch = event->position().x();
        emit dragged(distance > 0 ? 1 : -1, std::exchange(m_hasMoved, true));
    }
}

} // namespace solverscope
