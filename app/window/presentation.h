#pragma once

#include <QObject>

namespace solverscope {

class MainWindow;

/// The window on the full screen, in large type and without its menus. The arrow keys, and the page keys that
/// a remote control sends, move through the lesson or, without one, through the run.
class Presentation : public QObject {
    Q_OBJECT

public:
    explicit Presentation(MainWindow& window) : m_window(&window) {}

    void setActive(bool active);
    [[nodiscard]] bool isActive() const { return m_isActive; }

signals:
    void activeChanged(bool active);

protected:
    bool eventFilter(QObject* receiver, QEvent* event) override;

private:
    void move(int direction);

    MainWindow* m_window;
    bool m_isActive = false;
    Qt::WindowStates m_stateBefore;
};

} // namespace solverscope
