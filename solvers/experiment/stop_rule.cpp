#include "solvers/experiment/stop_rule.h"

#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

void endRun(History& history, Status status, const Finding& finding)
{
    history.status = status;
    history.findings.push_back(finding);
}

/// The largest residual of the last `count` steps over the least.
double recentSpread(const History& history, int count)
{
    const auto [least, largest] =
        std::ranges::minmax(std::span(history.steps).last(count), {}, &Measurement::residual);
    return largest.residual / least.residual;
}

} // namespace

std::vector<Parameter> StopRule::parameters()
{
    return {Parameter::number("tolerance", "Tolerance", 1e-8, {0, 1e300},
                              "On the Euclidean norm of the residual."),
            Parameter::choice("relative", "Relative to", {"rhs", "start", "none"},
                              "‖b‖ (or the first residual if b = 0), the first residual, or nothing.")
                .advanced(),
            Parameter::choice(
                "norm", "Residual", {"true", "preconditioned"},
                "Tests b − A x, or B (b − A x) against B b; the latter needs a Krylov method on the left.")
                .advanced(),
            Parameter::number("stagnation", "Stagnation β", 0, {0, 100},
                              "If not 0, the run stalls at the first step that divides the residual by less.")
                .advanced(),
            Parameter::integer("iterations", "Iterations", 10'000, {0, 1e6}, "The most steps to take.")};
}

StopRule::StopRule(const Settings& settings, const Problem& problem, const Method* method)
    : m_problem(&problem), m_tolerance(settings.number("stop.tolerance")),
      m_relativeTo(settings.text("stop.relative")), m_limit(settings.integer("stop.iterations")),
      m_leastGain(settings.number("stop.stagnation"))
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
        m_patience = std::max(m_patience, 2 * std::min(settings.integer("krylov.restart"), 10'000));
    }
}

void StopRule::judge(History& history, const Vector& x)
{
    const double residual = history.steps.back().residual;
    if (history.iterations() == 0 && m_relativeTo != "none") {
        const double norm = m_relativeTo == "rhs" ? safeNorm(m_problem->rhs) : 0;
        history.reference = norm > 0 ? norm : residual;
    }
    if (m_preconditionedReference == 0.0) {
        m_preconditionedReference = history.steps.front().preconditionedResidual;
    }
    const bool meetsTolerance = m_preconditionedReference ? history.steps.back().preconditionedResidual <=
                                                                m_tolerance * *m_preconditionedReference
                                                          : residual <= m_tolerance * history.reference;
    if (std::isfinite(residual) && meetsTolerance) {
        history.status = Status::Converged;
    } else if (const std::optional<Finding> growth = divergence(history)) {
        endRun(history, Status::Diverged, *growth);
    } else if (const std::optional<Finding> standstill = stagnation(history, x)) {
        endRun(history, Status::Stalled, *standstill);
    } else if (history.iterations() >= m_limit) {
        history.status = Status::Limit;
    }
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
    const double residual = history.steps.back().residual;
    if (!std::isfinite(residual)) {
        return Finding{"not-finite", fmt::format("The residual is {} in step {}: the arithmetic overflowed.",
                                                 std::isnan(residual) ? "NaN" : "infinite", k)};
    }
    // Convergent iterations can grow for a while, so it takes a large factor, or steady growth at the limit.
    const double growth = residual / history.steps.front().residual;
    const bool growsAtLimit =
        k >= m_limit && k >= 10 && growth > 10 && history.rate() > 1 &&
        residual >= std::ranges::max(history.steps, {}, &Measurement::residual).residual;
    if (growth > 1e10 || growsAtLimit) {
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
    const double residual = history.steps.back().residual;
    if (k > 0 && history.steps[k - 1].residual < m_leastGain * residual) {
        return Finding{
            "stagnation",
            fmt::format(
                "Step {} divided the residual by only {}, less than the {} that stop.stagnation asks for.", k,
                formatFactor(history.steps[k - 1].residual / residual), formatExact(m_leastGain))};
    }
    if (residual < 0.99 * m_leastResidual) {
        m_leastResidual = residual;
        m_lastProgress = k;
    }
    const int idle = k - m_lastProgress;
    if (idle == 0 || idle % 25 != 0) {
        return std::nullopt;
    }
    if (std::optional<Finding> floor = roundOffFloor(history, x)) {
        return floor;
    }
    if (idle >= m_patience && recentSpread(history, m_patience) < 1 + 1e-6) {
        return Finding{"stagnation", fmt::format("The residual has stayed at {} for {} steps.",
                                                 formatNumber(residual), m_patience)};
    }
    return std::nullopt;
}

std::optional<Finding> StopRule::roundOffFloor(const History& history, const Vector& x) const
{
    // Merely evaluating b − A x makes an error of about ε (|A| |x| + |b|).
    const Vector magnitudes =
        m_problem->matrix->sparse().cwiseAbs() * x.cwiseAbs() + m_problem->rhs.cwiseAbs();
    const double residual = history.steps.back().residual;
    if (residual > 30 * std::numeric_limits<double>::epsilon() * safeNorm(magnitudes)) {
        return std::nullopt;
    }
    return Finding{"round-off-floor",
                   fmt::format("The relative residual has reached {}, the level of rounding errors. "
                               "Ask for a tolerance above that.",
                               formatNumber(residual / history.reference, 2))};
}

} // namespace solverscope
