#pragma once

#include "widgets/plot/figure.h"
#include "workbench/study/sweep.h"

namespace solverscope {

/// A curve or a map with the best point marked. A click asks for the settings of the nearest run.
[[nodiscard]] Figure sweepFigure(const Sweep& sweep, const SweepResult& result);

/// "Best: 0.6735 at method.omega=1.674"; empty while there is none.
[[nodiscard]] QString describeBest(const Sweep& sweep, const SweepResult& result);

/// The settings for the given values of the axes, to seven digits.
[[nodiscard]] SettingChanges settingsAt(const Sweep& sweep, const std::vector<double>& values);
/// Those settings as KEY=VALUE words.
[[nodiscard]] QStringList wordsAt(const Sweep& sweep, const std::vector<double>& values);

} // namespace solverscope
