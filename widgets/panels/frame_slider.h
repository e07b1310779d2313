#pragma once

#include <QTimer>
#include <QWidget>

class QSlider;
class QToolButton;

namespace solverscope {

/// A play button and a slider for a view that has frames of its own, counted from 1.
class FrameSlider : public QWidget {
    Q_OBJECT

public:
    explicit FrameSlider(QWidget* parent = nullptr);

    /// Frame 0 stands for the last. While it plays or is dragged, it keeps its own position.
    void setFrames(int count, int current);
    /// From the beginning if it is at the end.
    void play();
    [[nodiscard]] bool isMoving() const;

signals:
    void moved(int frame);
    void cameToRest(int frame);

private:
    void advance();
    void stop();

    QToolButton* m_play;
    QSlider* m_slider;
    QTimer m_timer;
};

} // namespace solverscope
