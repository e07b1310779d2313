#pragma once

#include "solvers/core/parameter.h"

#include <complex>

namespace solverscope {

// What a click or a stroke on a chart asks for.

/// New values of settings, by their full keys.
using SettingChanges = std::vector<std::pair<std::string, Value>>;

/// To stop at a stage of the next step, counted from 0.
struct InspectStage {
    int index;
};

/// To show the mode of an eigenvalue of I − BA or, without one, to let go of the mode.
struct ShowMode {
    std::optional<std::complex<double>> eigenvalue = {};
};

using Click = std::variant<SettingChanges, InspectStage, ShowMode>;

} // namespace solverscope
