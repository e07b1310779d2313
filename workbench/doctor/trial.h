#pragma once

#include "solvers/experiment/history.h"
#include "solvers/experiment/setup.h"

namespace solverscope {

/// The true relative residual over the tolerance, from which on a preconditioned residual has misled.
inline constexpr double falseConvergenceFactor = 100;

/// How a run fared or, if it was cut short, would fare.
struct RunOutcome {
    /// The verdict of its history, or "timeout" if it was cut short.
    std::string status = "timeout";
    std::string title = {};
    int steps = 0;
    /// The true residual after them, relative to what the tolerance refers to.
    double residual = 1;
    /// For each step, the least residual so far over the first.
    std::vector<double> progress = {1};
    /// The steps to a right answer: as counted, by its recent rate, or infinite.
    double neededSteps = INFINITY;
    /// Whether they were counted, or follow from a rate that is steady and has been watched long enough.
    bool isCredible = false;
    /// Whether the clock ended it, and not its own results.
    bool ranOutOfTime = false;

    /// In counted flops, with those of the set-up weighted by how fast they go. Unlike times, they are the
    /// same on every run.
    double setupCost = 0;
    double stepCost = 0;
    double seconds = 0;
    double bytes = 0;

    bool isCycle = false;
    /// Whether it has levels of any kind, as a field split has.
    bool hasLevels = false;
    /// The near-null vectors that its first prolongation reproduces.
    Index modes = 0;
    bool rowsHideResidual = false;
    /// Whether it has stalled at the level of rounding errors.
    bool isAtFloor = false;
    /// Whether CG or MINRES has found that what it assumes does not hold.
    bool breaksAssumption = false;
    /// The digits by which the residual has to fall.
    double digits = 0;

    [[nodiscard]] bool hasConverged() const { return status == "converged"; }
    [[nodiscard]] bool isUnfinished() const
    {
        return status == "timeout" || status == "limit" || status == "running";
    }
    [[nodiscard]] double solveCost() const
    {
        return std::isinf(neededSteps) ? INFINITY : neededSteps * stepCost;
    }
    [[nodiscard]] double cost() const { return setupCost + solveCost(); }
    /// "18 steps", "about 350 steps"
    [[nodiscard]] std::string describeSteps() const;
    /// Whether it takes more steps than a sound method of its kind does.
    [[nodiscard]] bool isSlow() const;
    /// Whether it is ten times further than `other` at the last step that both have taken.
    [[nodiscard]] bool leads(const RunOutcome& other) const;
};

[[nodiscard]] RunOutcome outcomeOf(const Setup& setup, const History& history);

struct TrialBudget {
    /// A run that needs more steps than this, or costs more, is of no interest.
    double steps = INFINITY;
    double cost = INFINITY;
    /// The flops that a run gets before it has to show promise, and those that its set-up may take.
    double patience = 0;
    double setupFlops = INFINITY;
    double seconds = INFINITY;
    /// Whether a run that cannot finish in that time ends as soon as its rate is credible.
    bool settlesForRate = false;
};

/// What a factorisation may cost if it is to take no longer than this, even on a slow machine.
[[nodiscard]] DirectBudget directBudgetFor(double seconds);

/// KEY=VALUE words that may lead a falsely converged run to the right answer, from the least change to the
/// greatest.
[[nodiscard]] std::vector<std::string> stricterStoppingRules(bool rowsHideResidual);

/// The setting for a tolerance that any sound solver meets, where rounding errors leave this relative
/// residual. Empty if that would be worthless.
[[nodiscard]] std::optional<Assignment> toleranceAbove(double floor);

/// Runs `experiment` on the problem of `assembled`, if that is its own, whatever its limit of steps. Throws
/// an `InputError` if it does not apply.
[[nodiscard]] RunOutcome runTrial(const Experiment& experiment, const Setup& assembled,
                                  const TrialBudget& budget);

} // namespace solverscope
