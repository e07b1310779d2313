#pragma once

#include "solvers/core/parameter.h"
#include "solvers/platform/text.h"

namespace solverscope {

[[nodiscard]] inline Parameter dampingParameter()
{
    return Parameter::number("omega", "Damping ω", 1, {0, 4},
                             "The factor on each correction: below 1 it damps, above 1 it over-relaxes.");
}

/// `name`, followed by ω unless that is 1.
[[nodiscard]] inline std::string dampedTitle(const std::string& name, double omega)
{
    return omega == 1 ? name : name + " (ω = " + formatNumber(omega, 4) + ")";
}

} // namespace solverscope
