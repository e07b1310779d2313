#pragma once

#include "solvers/platform/text.h"

#include <QStringList>

#include <complex>

// The formatting of solvers/core/text.h, for Qt's strings.
namespace solverscope {

[[nodiscard]] inline QString qt(const std::string& text)
{
    return QString::fromStdString(text);
}

[[nodiscard]] inline QString numberText(double value, int digits = 3)
{
    return qt(formatNumber(value, digits));
}

[[nodiscard]] inline QString complexText(const std::complex<double>& z, int digits)
{
    const QString real = numberText(z.real(), digits);
    return z.imag() == 0
               ? real
               : real + (z.imag() < 0 ? " − " : " + ") + numberText(std::abs(z.imag()), digits) + " i";
}

/// Joins the parts that are not empty with " · ".
[[nodiscard]] inline QString dotted(QStringList parts)
{
    parts.removeAll(QString());
    return parts.join(" · ");
}

[[nodiscard]] inline QString stepText(int iteration)
{
    return iteration == 0 ? "start" : "step " + qt(formatCount(iteration));
}

} // namespace solverscope
