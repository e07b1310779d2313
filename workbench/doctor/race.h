#pragma once

#include "workbench/doctor/trial.h"

#include <functional>

namespace solverscope {

/// How one set-up fared.
struct Contender {
    Experiment experiment;
    RunOutcome outcome;
    bool isDirect = false;
    /// If it is the best iterative set-up with its main parameter changed, that KEY=VALUE word.
    std::string tuning = {};
    /// What tells it from other contenders of the same name.
    std::string distinction = {};

    /// Its outcome's, with those marks.
    [[nodiscard]] std::string title() const;
    /// The KEY=VALUE words that repeat the run, on their own or after the problem's file.
    [[nodiscard]] Assignments settings() const;
};

/// The contenders that converged, by their cost, and then the others, by their residual.
using Ranking = std::vector<Contender>;

/// Empty unless it is the tolerance that none can meet.
[[nodiscard]] std::string whyNoneConverged(const Ranking& ranking);

inline constexpr double usualRaceSeconds = 20;

/// Tries the set-ups that suit the problem of `experiment`, one after the other and to its tolerance, for at
/// most about `seconds`. Each gets a short trial, the promising ones get longer ones, and the best is tuned.
[[nodiscard]] Ranking raceSolvers(const Experiment& experiment, double seconds,
                                  const std::function<void(const Ranking&)>& onProgress = {});

} // namespace solverscope
