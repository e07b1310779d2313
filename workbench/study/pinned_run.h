#pragma once

#include "solvers/experiment/run.h"

namespace solverscope {

/// What is kept of a finished run for comparison. It holds no matrix, so any number of them fit in memory.
struct PinnedRun {
    Experiment experiment;
    /// Without steps if it could not be run; `refusal` then says why.
    History history = {};
    Eigenvalues eigenvalues = {};
    double setupSeconds = 0;
    double bytes = 0;
    std::string refusal = {};
    std::string fileStamp = {};
};

using PinnedRunPtr = std::shared_ptr<const PinnedRun>;

/// `onSolved` gets the run before its eigenvalues are known.
[[nodiscard]] PinnedRunPtr runPinned(const Experiment& experiment,
                                     const std::function<void(const PinnedRunPtr&)>& onSolved = {});

/// For each experiment, the settings in which it differs from any of the others: "gauss-seidel, omega 1.5".
[[nodiscard]] std::vector<std::string> namesByDifference(const std::vector<Experiment>& experiments);

} // namespace solverscope
