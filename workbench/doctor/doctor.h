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
    /// The steps in which the run converged with that fix; empty if it was not tried.
    std::optional<int> stepsWithFix = {};
    /// A null vector, if the matrix is singular.
    Vector nullVector = {};

    /// "method=amg (converges in 7 steps)"
    [[nodiscard]] std::string describeFix() const;
};

/// KEY=VALUE words that may lead a falsely converged run to the right answer, from the least change to the
/// greatest. The last one changes the solver too.
[[nodiscard]] std::vector<std::string> remediesForWrongAnswer(const History& history);

/// Explains a finished run that failed or was slow: causes first, then the symptoms that the run itself
/// noted. A healthy run has none. On a small matrix fixes are tried for up to `seconds` in all, and only one
/// that converges is offered. Beyond that, a fix is offered as untried.
[[nodiscard]] std::vector<Diagnosis> diagnose(const Setup& setup, const History& history, double seconds = 3);

} // namespace solverscope
