#pragma once

#include "solvers/experiment/experiment.h"

#include <functional>

namespace solverscope {

/// How one set-up fared.
struct Contender {
    Experiment experiment;
    std::string title;
    /// The status of its run, or "timeout" if it used up its share of the time, or "false-convergence" if its
    /// answer is wrong.
    std::string status;
    int iterations = 0;
    /// The time for set-up and solve.
    double seconds = 0;
    /// The true residual, relative to what the tolerance refers to.
    double residual = 1;

    /// If its answer is wrong, the stricter stopping rules that might mend that.
    std::vector<std::string> stricterRules = {};

    /// The KEY=VALUE words that repeat the run, on their own or after the problem's file.
    [[nodiscard]] Assignments settings() const;
};

/// The contenders that converged, by time, and then the others, by residual.
using Ranking = std::vector<Contender>;

inline constexpr double usualRaceSeconds = 20;

/// Tries the iterative set-ups that suit the problem of `experiment`, one after the other and to its
/// tolerance, for about `seconds` in all.
[[nodiscard]] Ranking raceSolvers(const Experiment& experiment, double seconds,
                                  const std::function<void(const Ranking&)>& onProgress = {});

} // namespace solverscope
