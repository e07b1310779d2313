#include "workbench/doctor/remedy_trials.h"

#include "solvers/experiment/run.h"
#include "workbench/documents/document.h"

#include <deque>

namespace solverscope {

void RemedyTrials::findFix(const Remedies& remedies, Diagnosis& diagnosis)
{
    constexpr Index mostNonZerosToTry = 300'000;
    for (std::deque pending(remedies.begin(), remedies.end()); !pending.empty();) {
        const std::string words = pending.front();
        pending.pop_front();
        Trial trial;
        bool wasTried = false;
        try {
            const Experiment fixed = m_setup->experiment.with(words);
            if (fixed == m_setup->experiment) {
                continue;
            }
            wasTried = m_setup->matrix().nonZeros() <= mostNonZerosToTry &&
                       m_limit.completes([&] { trial = trialOf(fixed); });
        } catch (const InputError&) {
            continue; // This remedy does not apply to these settings.
        }
        if (trial.steps || !wasTried) {
            diagnosis.fix = appendable(m_setup->experiment, parseAssignments(words));
            diagnosis.stepsWithFix = trial.steps;
            return;
        }
        if (trial.convergesFalsely && words.find("stop.") == std::string::npos) {
            pending.insert(pending.begin(),
                           {words + " stop.norm=scaled", words + " stop.norm=scaled stop.tolerance=1e-12"});
        }
    }
}

RemedyTrials::Trial RemedyTrials::trialOf(const Experiment& experiment)
{
    const std::string key = toWords(experiment.changesFromDefault());
    if (m_tried.contains(key)) {
        return m_tried.at(key);
    }
    Run run(setUp(experiment, m_setup, instantBudget));
    while (!run.hasEnded() && run.history().iterations() < m_mostSteps) {
        run.step();
    }
    const History& history = run.history();
    const bool isRight = history.status == Status::Converged && !history.isFalselyConverged();
    return m_tried[key] = {isRight ? std::optional(history.iterations()) : std::nullopt,
                           history.isFalselyConverged()};
}

} // namespace solverscope
