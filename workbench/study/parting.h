#pragma once

#include "solvers/experiment/setup.h"

namespace solverscope {

/// Where two runs on one system first differ by more than rounding.
struct Parting {
    /// Empty if they agree in all the steps that were compared.
    std::optional<int> step = {};
    /// The stage of that step, counted from 1; empty if it cannot be told.
    std::optional<int> stage = {};
    /// "in step 1, stage 2: restricting from level 0, where one is 4 times the other"
    std::string words = {};
};

/// Runs both, for at most so many steps. Empty if their systems differ.
[[nodiscard]] std::optional<Parting> partingOf(const SetupPtr& own, const SetupPtr& other, int mostSteps);

} // namespace solverscope
