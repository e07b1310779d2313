#pragma once

#include "solvers/analysis/portrait.h"
#include "solvers/platform/time_limit.h"
#include "workbench/doctor/diagnosis.h"
#include "workbench/doctor/trial.h"

namespace solverscope {

/// KEY=VALUE words, from the least change to the greatest.
using Remedies = std::vector<std::string>;

/// What a change does to the run.
enum class Effect {
    None,
    /// It gets ten times further in as many steps, but was not seen to converge.
    Advances,
    /// It converges in half the steps, or where the run failed.
    Helps,
    /// It helps, and is no longer slow or takes a tenth of the steps.
    Cures,
};

/// One experiment: the run again, with one thing changed.
struct Attempt {
    /// Empty if it was the matrix that changed.
    std::string words = {};
    RunOutcome outcome = {};
    Effect effect = Effect::None;
    /// The steps of the run over those with the change.
    double gain = 0;
    /// False if the change does not go with the other settings.
    bool applies = true;

    [[nodiscard]] bool helps(double leastGain = 0) const
    {
        return effect >= Effect::Helps && gain >= leastGain;
    }
};

/// What a fix has to meet.
struct Terms {
    /// By this factor it must be cheaper than a run that converges.
    double leastSaving = 1;
    /// Words that go with any other solver.
    std::string alongside = {};
    /// Whether another solver must be seen to finish, since its rate says nothing of its answer.
    bool mustFinish = false;
};

/// A run under examination, and the experiments on it, which share one allowance of time.
class Examination {
public:
    Examination(const Setup& setup, const History& history);

    [[nodiscard]] const Setup& setup() const { return *m_setup; }
    [[nodiscard]] const History& history() const { return *m_history; }
    [[nodiscard]] const Settings& settings() const { return m_setup->experiment.settings(); }
    [[nodiscard]] const Operator& matrix() const { return m_setup->matrix(); }
    [[nodiscard]] const Portrait& portrait() const { return m_portrait; }
    /// How the run itself fared.
    [[nodiscard]] const RunOutcome& own() const { return m_own; }
    /// Null if the run has not noted one of that kind.
    [[nodiscard]] const Finding* symptom(const std::string& kind) const;

    /// A run that a low limit has stopped is judged by where it gets without that.
    void runOn();
    /// From now on any change helps that leads to a right answer.
    void acceptAnyAnswer()
    {
        m_own.neededSteps = INFINITY;
        m_own.progress.assign(m_own.progress.size(), 1);
    }

    /// Does `work` within what is left of this share of the whole time. False if that was not enough.
    [[nodiscard]] bool within(double share, const std::function<void()>& work);

    /// Whether a direct solve of the whole system fits the time that is left.
    [[nodiscard]] bool mayFactorise() const;
    /// Empty if the method has no coarse levels, or its linear variant breaks down.
    [[nodiscard]] const std::optional<Blame>& blame() const;

    [[nodiscard]] Attempt attempt(const std::string& change);
    /// The same solver on another matrix with the same unknowns.
    [[nodiscard]] Attempt attemptOn(SparsePtr altered, const std::optional<Vector>& rhs = {});
    /// The first that cures, or else the one that does most.
    [[nodiscard]] Attempt bestOf(const Remedies& remedies);
    /// The one with the fewest steps.
    [[nodiscard]] Attempt strongestOf(const Remedies& remedies);
    /// "With `change`, it takes 18 steps, not 1,781."
    [[nodiscard]] std::string account(const std::string& change, const Attempt& attempt) const;

    /// Gives `diagnosis` the first of `remedies` that cures, or the cheapest that helps, or else another
    /// solver.
    void prescribe(Diagnosis& diagnosis, const Remedies& remedies, const Terms& terms);
    /// The cost of the run over that with the last fix.
    [[nodiscard]] double lastSaving() const { return m_lastSaving; }

    /// How many experiments the clock has ended before they showed anything, or a guest's code does not
    /// allow.
    [[nodiscard]] int unmadeExperiments() const { return m_unmade; }

private:
    [[nodiscard]] Attempt judged(const Experiment& experiment, const Setup& assembled);
    [[nodiscard]] Attempt attemptRightAnswer(const std::string& words);
    [[nodiscard]] Remedies otherSolvers(const std::string& alongside) const;
    /// Improves on `chosen`, until one cures.
    void choose(const Remedies& remedies, double leastSaving, std::optional<Attempt>& chosen);
    [[nodiscard]] double secondsLeft() const { return m_seconds - m_clock.seconds(); }

    const Setup* m_setup;
    const History* m_history;
    double m_seconds;
    Stopwatch m_clock;
    Portrait m_portrait;
    RunOutcome m_own;
    Lazy<std::optional<Blame>> m_blame;
    std::map<std::string, Attempt> m_attempts;
    int m_unmade = 0;
    double m_lastSaving = 0;
};

} // namespace solverscope
