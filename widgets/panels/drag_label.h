#pragma once

#include <QLabel>

namespace solverscope {

/// The label of a number. Dragging it sideways changes that number.
class DragLabel : public QLabel {
    Q_OBJECT

public:
    explicit DragLabel(const QString& text, QWidget* parent = nullptr);

signals:
    /// By one notch, ±1. `continues` is false for the first notch of a drag.
    void dragged(int direction, bool continues);

protected:
    void mousePressEvent(QMouseEvent* event) override;
    void mouseMoveEvent(QMouseEvent* event) override;

private:
    double m_lastNotch = 0;
    bool m_hasMoved = false;
};

} // namespace solverscope
