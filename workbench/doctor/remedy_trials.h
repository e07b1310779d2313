#pragma once

#include "solvers/platform/time_limit.h"
#include "workbench/doctor/doctor.h"

namespace solverscope {

/// KEY=VALUE words, from the least change to the greatest.
using Remedies = std::vector<std::string>;

/// Tries remedies on one set-up, within a time for all of them.
class RemedyTrials {
public:
    /// A remedy must reach a right answer in `mostSteps`.
    RemedyTrials(const Setup& setup, int mostSteps, double seconds)
        : m_setup(&setup), m_mostSteps(mostSteps), m_limit(seconds)
    {
    }

    /// Makes the first remedy that works the fix of `diagnosis`. If the matrix is too large or the time is
    /// up, it is the first that applies, untried.
    void findFix(const Remedies& remedies, Diagnosis& diagnosis);

private:
    struct Trial {
        /// The steps to a right answer.
        std::optional<int> steps = {};
        bool convergesFalsely = false;
    };

    [[nodiscard]] Trial trialOf(const Experiment& experiment);

    const Setup* m_setup;
    int m_mostSteps;
    TimeLimit m_limit;
    /// Several findings fall back on the same remedy.
    std::map<std::string, Trial> m_tried;
};

} // namespace solverscope
