#pragma once

#include <QWidget>

class QLabel;
class QSlider;

namespace solverscope {

/// The speed control, and the slider that scrubs through the steps so far.
class Timeline : public QWidget {
    Q_OBJECT

public:
    explicit Timeline(QWidget* parent = nullptr);

    void setPosition(int iteration, int last);

    /// A factor on the usual pace; infinite for no pacing at all.
    [[nodiscard]] double speed() const;
    void setSpeed(double speed);
    /// Each notch doubles or halves the speed.
    void shiftSpeed(int notches);

signals:
    void scrubbed(int iteration);
    void speedChanged(double speed);

private:
    QSlider* m_speed;
    QLabel* m_speedLabel;
    QSlider* m_position;
    QLabel* m_positionLabel;
};

} // namespace solverscope
