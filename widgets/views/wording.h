#pragma once

#include "solvers/core/text.h"

#include <QStringList>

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
