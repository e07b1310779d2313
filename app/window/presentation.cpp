#include "app/window/presentation.h"

#include "app/window/main_window.h"

#include <QApplication>
#include <QKeyEvent>
#include <QLineEdit>
#include <QMenuBar>
#include <QScreen>
#include <QToolBar>

namespace solverscope {

void Presentation::setActive(bool active)
{
    if (std::exchange(m_isActive, active) == active) {
        return;
    }
    // The shortcuts of a hidden menu bar would stop working, so it only loses its height.
    m_window->menuBar()->setMaximumHeight(active ? 0 : QWIDGETSIZE_MAX);
    m_window->findChild<QToolBar*>()->setVisible(!active);
    Theme theme = m_window->theme();
    constexpr int linesOnScreen = 43;
    theme.fontSize =
        active ? std::max(16, m_window->screen()->size().height() / linesOnScreen) : Theme().fontSize;
    m_window->setTheme(theme);
    if (active) {
        m_stateBefore = m_window->windowState();
        qApp->installEventFilter(this);
    } else {
        qApp->removeEventFilter(this);
    }
    m_window->setWindowState(active ? Qt::WindowFullScreen : m_stateBefore);
    emit activeChanged(active);
}

void Presentation::move(int direction)
{
    if (Tutor& tutor = m_window->tutor(); tutor.isTeaching()) {
        if (direction < 0) {
            tutor.back();
        } else if (!tutor.isAtEnd()) { // One press too many must not take the last step off the screen.
            tutor.forward();
        }
    } else {
        m_window->runner().stepBy(direction);
    }
}

bool Presentation::eventFilter(QObject* receiver, QEvent* event)
{
    const auto* widget = qobject_cast<QWidget*>(receiver);
    const bool isKey = event->type() == QEvent::KeyPress || event->type() == QEvent::ShortcutOverride;
    if (!isKey || widget == nullptr || widget->window() != m_window) {
        return false;
    }
    static const std::map<int, int> directions = {{Qt::Key_Right, 1},
                                                  {Qt::Key_PageDown, 1},
                                                  {Qt::Key_Left, -1},
                                                  {Qt::Key_PageUp, -1},
                                                  {Qt::Key_Escape, 0}};
    const auto& key = static_cast<const QKeyEvent&>(*event);
    const auto direction = directions.find(key.key());
    const bool movesCursor = qobject_cast<const QLineEdit*>(widget) != nullptr &&
                             (key.key() == Qt::Key_Left || key.key() == Qt::Key_Right);
    if (direction == directions.end() || movesCursor ||
        key.modifiers().testAnyFlags(Qt::ControlModifier | Qt::ShiftModifier)) {
        return false;
    }
    event->accept();
    if (event->type() == QEvent::KeyPress) {
        direction->second == 0 ? setActive(false) : move(direction->second);
    }
    return true;
}

} // namespace solverscope
