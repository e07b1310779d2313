#pragma once

#include "solvers/experiment/history.h"
#include "solvers/experiment/setup.h"

namespace solverscope {

/// A finding, with where to see it and what to do about it.
struct Diagnosis {
    Finding finding;
    /// The name of the view that shows it.
    std::string view = "convergence";
    /// Empty if none is known.
    Assignments fix = {};
    /// The steps in which the run converged with that fix; empty if the problem was too large to try it.
    std::optional<int> stepsWithFix = {};
    /// For a singular matrix.
    Vector nullVector = {};

    /// "method=amg (converges in 7 steps)"
    [[nodiscard]] std::string describeFix() const;
};

/// Explains a finished run that failed or was slow: causes first, then the symptoms that the run itself
/// noted. A healthy run has none. Up to 300,000 entries every fix is tried, and only one that converges is
/// offered.
[[nodiscard]] std::vector<Diagnosis> diagnose(const Setup& setup, const History& history);

} // namespace solverscope
