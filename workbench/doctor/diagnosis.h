#pragma once

#include "solvers/core/breakdown.h"
#include "solvers/experiment/experiment.h"
#include "solvers/linalg/algebra.h"

namespace solverscope {

/// A finding, with the experiment that confirms it, where to see it and what to do about it.
struct Diagnosis {
    Finding finding;
    /// The name of the view that shows it.
    std::string view = "convergence";
    /// Sentences on what was changed and what was then measured. Empty for what the run itself has shown.
    std::string experiment = {};
    /// It has been tried. Empty if none was found.
    Assignments fix = {};
    /// The steps in which the run converges with that fix.
    std::optional<int> stepsWithFix = {};
    /// If the trial was cut short, and they follow from its rate, the steps that it took.
    std::optional<int> stepsTried = {};
    /// A null vector, if the matrix is singular.
    Vector nullVector = {};
    /// Where no cause was confirmed: those that were ruled out, those whose experiments gained too little,
    /// and those that could not be examined.
    std::vector<std::string> ruledOut = {};
    std::vector<std::string> unconfirmed = {};
    std::vector<std::string> unexamined = {};

    /// "method=amg (converges in 7 steps)"
    [[nodiscard]] std::string describeFix() const;
    /// The experiment, or the sentences on those lists.
    [[nodiscard]] std::string describeEvidence() const;
};

} // namespace solverscope
