#include "workbench/doctor/trial.h"

#include "solvers/experiment/answer_check.h"
#include "solvers/experiment/run.h"
#include "solvers/platform/text.h"
#include "solvers/platform/time_limit.h"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

namespace solverscope {
namespace {

/// Also cancels the work of this thread after so many flops.
class WorkLimit : public TimeLimit {
public:
    using TimeLimit::TimeLimit;

    void allow(double flops) { m_mostFlops = flopsSoFar() + flops; }
    [[nodiscard]] bool isCancelled() const override
    {
        return TimeLimit::isCancelled() ||
               (std::this_thread::get_id() == m_thread && flopsSoFar() > m_mostFlops);
    }

private:
    std::thread::id m_thread = std::this_thread::get_id();
    double m_mostFlops = INFINITY;
};

int restartOf(const Setup& setup)
{
    const Settings& settings = setup.experiment.settings();
    return settings.has("krylov.restart") ? settings.integer("krylov.restart") : 0;
}

/// A set-up spends most of its time on patterns, which count no flops; a direct solver's flops go through
/// dense kernels.
double costOfSetUp(const Setup& setup)
{
    const bool isDirect = setup.experiment.settings().text("method") == "direct";
    const auto entries = static_cast<double>(setup.anatomy.storedEntries);
    return isDirect ? 0.1 * setup.flops + 80 * entries + 200 * static_cast<double>(setup.matrix().nonZeros())
                    : 1.5 * setup.flops + 60 * entries;
}

/// Extends the rate of the last steps. A rate that is still falling off, as it does while the easy part of an
/// error goes, proves little.
void project(const Setup& setup, const History& history, RunOutcome& outcome)
{
    const int last = outcome.steps;
    const int quarter = last / 4;
    if (quarter < 1 || history.isGrowing(1.01)) {
        return;
    }
    // The residual of a Krylov method may jump about, but that of a plain iteration rises only if it
    // diverges.
    const auto levelAt = [&](int step) {
        return -std::log10(setup.usesKrylov() ? outcome.progress[step]
                                              : history.judged(step) / history.judged(0));
    };
    const double lately = (levelAt(last) - levelAt(last - quarter)) / quarter;
    const double before = (levelAt(last - quarter) - levelAt(last - 2 * quarter)) / quarter;
    const double slope = setup.usesKrylov() && lately < 0.3 * before ? (3 * lately + before) / 4 : lately;
    if (std::isnan(slope) || slope <= 1e-12) {
        return;
    }
    outcome.neededSteps = std::ceil(last + std::max(1.0, (outcome.digits - levelAt(last)) / slope));
    const double reach = outcome.neededSteps / last;
    const int restart = restartOf(setup);
    const bool meetsUnseenRestart = last < 2 * restart && outcome.neededSteps > restart;
    const bool isSteady = lately >= (setup.usesKrylov() ? 0.85 : 0.97) * before;
    outcome.isCredible =
        last >= 8 && (reach <= 1.3 || (isSteady && !meetsUnseenRestart &&
                                       reach <= (setup.usesKrylov() ? 3 : 20) && levelAt(last) >= 2));
}

/// Whether a run that has not ended is worth more steps.
bool deservesMore(const Run& run, const TrialBudget& budget, double secondsLeft)
{
    const RunOutcome outcome = outcomeOf(*run.setup(), run.history());
    const double spent = outcome.steps * outcome.stepCost;
    if (outcome.setupCost + spent > budget.cost) {
        return false;
    }
    if (budget.settlesForRate && outcome.isCredible &&
        (outcome.neededSteps / outcome.steps - 1) * run.history().runSeconds > secondsLeft) {
        return false;
    }
    // A Krylov method may stand still and then converge. A plain iteration only gets slower, once it has
    // stopped growing.
    const bool hasShownItself =
        !run.setup()->usesKrylov() && outcome.steps >= (std::isinf(outcome.neededSteps) ? 200 : 32);
    const bool isPromising = outcome.neededSteps <= 1.5 * budget.steps && outcome.cost() <= 1.5 * budget.cost;
    return isPromising || outcome.steps < 12 || (spent < budget.patience && !hasShownItself);
}

/// A trial becomes advice, so one that another norm has stopped must also be right.
bool hasMetOnlyItsOwnNorm(const Run& run)
{
    const Settings& settings = run.setup()->experiment.settings();
    const Problem& problem = *run.setup()->problem;
    const double tolerance = settings.number("stop.tolerance");
    const double residual = run.history().steps.back().residual;
    if (settings.text("stop.norm") == "preconditioned") {
        return residual > falseConvergenceFactor * tolerance * run.history().reference;
    }
    return settings.text("stop.norm") == "scaled" && residual > 1e-6 * safeNorm(problem.rhs) &&
           !problem.rhs.isZero(0) && mayBeWrongBy(std::max(0.01, 10 * tolerance), problem, run.solution());
}

} // namespace

std::string RunOutcome::describeSteps() const
{
    return hasConverged()
               ? formatCount(steps, "step")
               : "about " +
                     formatCount(static_cast<Index>(roundedTo(std::min(neededSteps, 1e15), 2)), "step");
}

bool RunOutcome::isSlow() const
{
    constexpr double leastSteps = 10;
    if (isCycle) {
        return neededSteps >= leastSteps && std::pow(10, -digits / neededSteps) > Blame::healthyRate;
    }
    return neededSteps >= (hasLevels ? 100 : 200);
}

bool RunOutcome::leads(const RunOutcome& other) const
{
    const int common = hasConverged() ? other.steps : std::min(steps, other.steps);
    return progress[std::min(steps, common)] <= 0.1 * other.progress[common];
}

RunOutcome outcomeOf(const Setup& setup, const History& history)
{
    const Hierarchy& levels = setup.anatomy.levels;
    const int last = history.iterations();
    const double tolerance = std::max(setup.experiment.settings().number("stop.tolerance"), 1e-300);
    RunOutcome outcome{.status = history.verdict(),
                       .title = setup.solverTitle(),
                       .steps = last,
                       .residual = history.relativeResidual(last),
                       .setupCost = costOfSetUp(setup),
                       .stepCost = history.steps.back().flops / std::max(1, last),
                       .seconds = setup.seconds + history.steps.back().seconds,
                       .bytes = setup.bytes(),
                       .isCycle = setup.anatomy.hasCoarseLevels(),
                       .hasLevels = levels.size() > 1,
                       .modes = !levels.empty() && levels.front().modes ? levels.front().modes->cols() : 0,
                       .rowsHideResidual = history.rowsHideResidual,
                       .isAtFloor =
                           std::ranges::count(history.findings, "round-off-floor", &Finding::kind) > 0,
                       .breaksAssumption = std::ranges::any_of(history.findings,
                                                               [](const Finding& finding) {
                                                                   return finding.kind == "not-symmetric" ||
                                                                          finding.kind == "indefinite";
                                                               }),
                       .digits = std::clamp(std::log10(history.relativeResidual(0) / tolerance), 0.0, 20.0)};
    for (int step = 1; step <= last; ++step) {
        outcome.progress.push_back(
            std::fmin(outcome.progress.back(), history.judged(step) / history.judged(0)));
    }
    if (outcome.hasConverged()) {
        outcome.neededSteps = last;
        outcome.isCredible = true;
    } else if (outcome.isUnfinished()) {
        project(setup, history, outcome);
    }
    return outcome;
}

DirectBudget directBudgetFor(double seconds)
{
    return {8e9 * seconds, static_cast<Index>(std::min(1e6 * seconds, 1e9))};
}

std::vector<std::string> stricterStoppingRules(bool rowsHideResidual)
{
    return {rowsHideResidual ? "stop.norm=scaled" : "stop.tolerance=1e-12",
            "stop.norm=scaled stop.tolerance=1e-12", "stop.norm=scaled stop.tolerance=1e-14"};
}

std::optional<Assignment> toleranceAbove(double floor)
{
    const double exponent = std::ceil(std::log10(10 * floor));
    return std::isfinite(exponent) && exponent <= -3
               ? std::optional(Assignment{"stop.tolerance", fmt::format("1e{}", exponent)})
               : std::nullopt;
}

RunOutcome runTrial(const Experiment& experiment, const Setup& assembled, const TrialBudget& budget)
{
    WorkLimit limit(budget.seconds);
    std::optional<Run> run;
    const bool isComplete = limit.completes([&] {
        limit.allow(budget.setupFlops);
        const SetupPtr setup = setUp(experiment.with("stop.iterations=1000000"), &assembled, {0, 0});
        limit.allow(INFINITY);
        run.emplace(setup);
        for (int nextLook = 1; !run->hasEnded() && run->history().iterations() < budget.steps;) {
            run->step();
            if (const int steps = run->history().iterations(); steps >= nextLook && !run->hasEnded()) {
                nextLook = steps + 1 + steps / 8;
                if (!deservesMore(*run, budget, budget.seconds - limit.elapsed())) {
                    return;
                }
            }
        }
    });
    RunOutcome outcome =
        run ? outcomeOf(*run->setup(), run->history())
            : RunOutcome{.title = Setup{experiment}.solverTitle(), .seconds = limit.elapsed()};
    if (run && outcome.hasConverged() && hasMetOnlyItsOwnNorm(*run)) {
        outcome.status = "false-convergence";
        outcome.neededSteps = INFINITY;
        outcome.isCredible = false;
    }
    outcome.status = outcome.isUnfinished() ? "timeout" : outcome.status;
    outcome.ranOutOfTime = !isComplete && limit.elapsed() > budget.seconds;
    return outcome;
}

} // namespace solverscope
