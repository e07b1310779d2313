#pragma once

#include "solvers/core/parameter.h"

#include <QAbstractSpinBox>

namespace solverscope {

/// A field for a number as one would type it on the command line ("1e-8"), whose arrows take steps that
/// suit the parameter. It passes on whatever was typed, so that a mistake gets the usual message.
class NumberEdit : public QAbstractSpinBox {
    Q_OBJECT

public:
    explicit NumberEdit(Parameter parameter, QWidget* parent = nullptr);

    void setValue(double value);
    void stepBy(int steps) override;

signals:
    void edited(const QString& text);

protected:
    [[nodiscard]] StepEnabled stepEnabled() const override;
    void wheelEvent(QWheelEvent* event) override;

private:
    Parameter m_parameter;
    double m_value = 0;
};

/// The neighbour of `value` in the given direction (±1): the next 2ᵏ − 1 for a grid size, the next of
/// 1, 2, 5, 10, ... for a parameter that spans many decades, and otherwise a small round step.
[[nodiscard]] double steppedValue(const Parameter& parameter, double value, int direction);

} // namespace solverscope
