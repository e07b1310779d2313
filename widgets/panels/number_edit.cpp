#include "widgets/panels/number_edit.h"

#include "solvers/platform/text.h"

#include <QLineEdit>
#include <QWheelEvent>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

QString textOf(const Parameter& parameter, double value)
{
    const bool isWord = value == 0 && !parameter.wordForZero.empty();
    return QString::fromStdString(isWord ? parameter.wordForZero : formatExact(value));
}

double nextInDecades(double value, int direction)
{
    if (value <= 0) {
        return direction > 0 ? 1e-12 : 0;
    }
    const double power = std::pow(10.0, std::floor(std::log10(value) + 1e-9));
    constexpr std::array mantissas = {0.5, 1.0, 2.0, 5.0, 10.0};
    const auto* const above = std::ranges::upper_bound(mantissas, value / power * (1 + direction * 1e-9));
    return *(direction > 0 ? above : above - 1) * power;
}

double unclampedStep(const Parameter& parameter, double value, int direction)
{
    const Parameter::Range& range = parameter.range;
    if (parameter.name == "n") {
        const double exponent = std::log2(value + 1);
        return std::exp2(direction > 0 ? std::floor(exponent) + 1 : std::ceil(exponent) - 1) - 1;
    }
    if (parameter.type == Parameter::Type::Integer) {
        return value + direction > 100 && range.highest < 1e9 ? nextInDecades(value, direction)
                                                              : value + direction;
    }
    if (range.highest >= 1e6 || parameter.name.ends_with("tolerance")) {
        return nextInDecades(value, direction);
    }
    const double step = range.highest - range.lowest > 100 ? 5 : 0.05;
    return (std::round(value / step) + direction) * step;
}

} // namespace

double steppedValue(const Parameter& parameter, double value, int direction)
{
    // Through twelve digits, so that three steps of 0.05 make 0.15.
    const double stepped = QString::number(unclampedStep(parameter, value, direction), 'g', 12).toDouble();
    return std::clamp(stepped, parameter.range.lowest, parameter.range.highest);
}

NumberEdit::NumberEdit(Parameter parameter, QWidget* parent)
    : QAbstractSpinBox(parent), m_parameter(std::move(parameter))
{
    setFocusPolicy(Qt::StrongFocus);
    connect(this, &QAbstractSpinBox::editingFinished, this, [this] {
        if (const QString typed = text(); typed != textOf(m_parameter, m_value)) {
            setValue(m_value); // Stays if what was typed is refused.
            emit edited(typed);
        }
    });
}

void NumberEdit::setValue(double value)
{
    m_value = value;
    lineEdit()->setText(textOf(m_parameter, value));
}

void NumberEdit::stepBy(int steps)
{
    emit edited(QString::fromStdString(formatExact(steppedValue(m_parameter, m_value, steps > 0 ? 1 : -1))));
}

QAbstractSpinBox::StepEnabled NumberEdit::stepEnabled() const
{
    return StepUpEnabled | StepDownEnabled;
}

void NumberEdit::wheelEvent(QWheelEvent* event)
{
    // Scrolling the form must not change the settings that pass under the cursor.
    if (hasFocus()) {
        QAbstractSpinBox::wheelEvent(event);
    } else {
        event->ignore();
    }
}

} // namespace solverscope
