#include "solvers/experiment/stop_rule.h"

#include "solvers/experiment/answer_check.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// The residual, relative to the first, beyond which a run has diverged. Convergent iterations can grow for a
/// while, so it is large.
constexpr double divergentGrowth = 1e10;
/// At the limit of steps, less growth is enough if the residual is still rising after so many steps.
constexpr int leastStepsOfSteadyGrowth = 10;
/// A residual below this share of the least so far is progress.
constexpr double progressShare = 0.99;
/// Without progress, the round-off floor and a standstill are looked for once in so many steps.
constexpr int stepsBetweenChecks = 25;
/// Residuals that differ by less than this share stand still.
constexpr double standstillSpread = 1e-6;
/// The steps that a standstill must last, unless a restart is longer.
constexpr int leastPatience = 50;
constexpr int longestAwaitedRestart = 10'000;

void endRun(History& history, Status status, const Finding& finding)
{
    history.status = status;
    history.findings.push_back(finding);
}

double Measurement::* judgedNormOf(const History& history)
{
    return history.isOnScaledRows() ? &Measurement::scaledResidual : &Measurement::residual;
}

/// The largest residual of the last `count` steps over the least.
double recentSpread(const History& history, int count)
{
    const auto [least, largest] =
        std::ranges::minmax(std::span(history.steps).last(count), {}, judgedNormOf(history));
    return largest.*judgedNormOf(history) / least.*judgedNormOf(history);
}

} // namespace

std::vector<Parameter> StopRule::parameters()
{
    return {Parameter::number("tolerance", "Tolerance", 1e-8, {0, 1e300},
                              "On the Euclidean norm of the residual."),
            Parameter::choice("relative", "Relative to", {"rhs", "start", "none"},
                              "‖b‖ (or the first residual if b = 0), the first residual, or nothing.")
                .advanced(),
            Parameter::choice("norm", "Residual", {"true", "preconditioned", "scaled"},
                              "Tests b − A x; or B (b − A x) against B b, for a Krylov method on the left; "
                              "or b − A x with each row divided by its largest entry.")
                .advanced(),
            Parameter::number("stagnation", "Stagnation β", 0, {0, 100},
                              "If not 0, the run stalls at the first step that divides the residual by less.")
                .advanced(),
            Parameter::integer("iterations", "Iterations", 10'000, {0, 1e6}, "The most steps to take.")};
}

StopRule::StopRule(const Settings& settings, const Problem& problem, const Method* method)
    : m_problem(&problem), m_tolerance(settings.number("stop.tolerance")),
      m_relativeTo(settings.text("stop.relative")), m_limit(settings.integer("stop.iterations")),
      m_leastGain(settings.number("stop.stagnation")), m_patience(leastPatience)
{
    if (settings.text("stop.norm") == "preconditioned") {
        if (!settings.has("krylov.side") || settings.text("krylov.side") != "left") {
            throw InputError("stop.norm", "only a Krylov method on the left has a preconditioned residual; "
                                          "set krylov.side=left or stop.norm=true");
        }
        Vector image = Vector::Zero(problem.rhs.size());
        if (method != nullptr && m_relativeTo == "rhs") {
            method->apply(problem.rhs, image);
        }
        m_preconditionedReference = m_relativeTo == "none" ? 1 : safeNorm(image);
    }
    // GMRES can stand still for a whole cycle and then finish in one step.
    if (settings.has("krylov.restart")) {
        m_patience =
            std::max(m_patience, 2 * std::min(settings.integer("krylov.restart"), longestAwaitedRestart));
    }
}

void StopRule::judge(History& history, const Vector& x)
{
    const double residual = history.steps.back().residual;
    if (history.iterations() == 0 && m_relativeTo != "none") {
        const double norm = m_relativeTo == "rhs" ? safeNorm(m_problem->rhs) : 0;
        history.reference = norm > 0 ? norm : residual;
        if (history.isOnScaledRows()) {
            history.scaledReference =
                norm > 0 ? safeNorm(m_problem->rhs.cwiseQuotient(m_problem->matrix->rowSizes()))
                         : history.judged(0);
        }
    }
    if (m_preconditionedReference == 0.0) {
        m_preconditionedReference = history.steps.front().preconditionedResidual;
    }
    const bool meetsTolerance =
        m_preconditionedReference
            ? history.steps.back().preconditionedResidual <= m_tolerance * *m_preconditionedReference
            : history.judged(history.iterations()) <= goalOf(history);
    if (std::isfinite(residual) && meetsTolerance) {
        history.status = Status::Converged;
        const double rhsNorm = safeNorm(m_problem->rhs);
        // A run that has gone far below its tolerance promises as much as that.
        const double relativeTolerance =
            std::min(m_tolerance * history.reference, history.steps.back().residual) /
            (rhsNorm > 0 ? rhsNorm : history.steps.front().residual);
        checkAnswer(*m_problem, x, relativeTolerance, history);
    } else if (const std::optional<Finding> growth = divergence(history)) {
        endRun(history, Status::Diverged, *growth);
    } else if (const std::optional<Finding> standstill = stagnation(history, x)) {
        endRun(history, Status::Stalled, *standstill);
    } else if (history.iterations() >= m_limit) {
        history.status = Status::Limit;
    }
}

double StopRule::goalOf(const History& history) const
{
    return m_tolerance * (history.isOnScaledRows() ? history.scaledReference : history.reference);
}

bool StopRule::isNearEnd(const History& history) const
{
    const int k = history.iterations();
    return k == 0 || k + 1 >= m_limit ||
           history.judged(k) * std::pow(history.judged(k) / history.judged(k - 1), 2) <= goalOf(history);
}

void StopRule::judgeBreakdown(History& history, const Vector& x, const Finding& finding) const
{
    // A recurrence that has nothing but rounding errors left to work on has not failed.
    const std::optional<Finding> floor = roundOffFloor(history, x);
    endRun(history, floor ? Status::Stalled : Status::Breakdown, floor.value_or(finding));
}

std::optional<Finding> StopRule::divergence(const History& history) const
{
    const int k = history.iterations();
    const double residual = history.judged(k);
    if (!std::isfinite(residual)) {
        return Finding{"not-finite", fmt::format("The residual is {} in step {}: the arithmetic overflowed.",
                                                 std::isnan(residual) ? "NaN" : "infinite", k)};
    }

    const double growth = residual / history.judged(0);
    const bool growsAtLimit =
        k >= m_limit && k >= leastStepsOfSteadyGrowth && history.isGrowing() &&
        residual >= std::ranges::max(history.steps, {}, judgedNormOf(history)).*judgedNormOf(history);
    if (growth > divergentGrowth || growsAtLimit) {
        return Finding{"divergence",
                       fmt::format("The residual grew by a factor of {} in {}, lately by {} a step.",
                                   formatNumber(growth, 2), formatCount(k, "step"),
                                   formatFactor(history.rate()))};
    }
    return std::nullopt;
}

std::optional<Finding> StopRule::stagnation(const History& history, const Vector& x)
{
    const int k = history.iterations();
    const double residual = history.judged(k);
    if (k > 0 && history.judged(k - 1) < m_leastGain * residual) {
        return Finding{
            "stagnation",
            fmt::format(
                "Step {} divided the residual by only {}, less than the {} that stop.stagnation asks for.", k,
                formatFactor(history.judged(k - 1) / residual), formatExact(m_leastGain))};
    }
    if (residual < progressShare * m_leastResidual) {
        m_leastResidual = residual;
        m_lastProgress = k;
    }
    const int idle = k - m_lastProgress;
    if (idle == 0 || idle % stepsBetweenChecks != 0) {
        return std::nullopt;
    }
    if (std::optional<Finding> floor = roundOffFloor(history, x)) {
        return floor;
    }
    if (idle >= m_patience && recentSpread(history, m_patience) < 1 + standstillSpread) {
        return Finding{"stagnation", fmt::format("The residual has stayed at {} for {} steps.",
                                                 formatNumber(history.relativeResidual(k), 2), m_patience)};
    }
    return std::nullopt;
}

std::optional<Finding> StopRule::roundOffFloor(const History& history, const Vector& x) const
{
    const std::optional<double> backwardError = backwardErrorOfRounding(
        *m_problem, x, history.judged(history.iterations()), history.isOnScaledRows());
    if (!backwardError) {
        return std::nullopt;
    }
    return Finding{
        "round-off-floor",
        fmt::format("The relative residual has reached {}, the level of rounding errors: the backward error "
                    "‖r‖ / ‖|A| |x| + |b|‖ is {}. Ask for a tolerance above that residual.",
                    formatNumber(history.relativeResidual(history.iterations()), 2),
                    formatNumber(*backwardError, 2))};
}

} // namespace solverscope
