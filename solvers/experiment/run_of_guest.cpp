// How a run follows a guest that iterates by itself.
#include "solvers/experiment/answer_check.h"
#include "solvers/experiment/run.h"
#include "solvers/guest/guest.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <cmath>

namespace solverscope {
namespace {

/// The true residual of a step that lies this `share` of the way between two where it is known. Its ratio to
/// the reported one is taken to change evenly. It is never put below both ends: at the level of rounding, the
/// reports go on falling and the true residual does not.
double residualBetween(const Measurement& before, const GuestStep& after, double reported, double share)
{
    const auto between = [&](double first, double last) {
        return std::isnan(last) ? first : first * std::pow(last / first, share);
    };
    const double byReport =
        reported * between(before.residual / before.reportedResidual, after.residual / after.reported);
    const double least = std::isnan(after.residual) ? 0 : std::min(before.residual, after.residual);
    return std::isfinite(byReport) ? std::max(byReport, least) : between(before.residual, after.residual);
}

Status statusFor(Ending ending, const History& history, double tolerance)
{
    // A loop that does not say how it has ended is taken at the loosest tolerance that is usual.
    constexpr double loosestTolerance = 1e-4;
    constexpr double divergentResidual = 1e4;
    constexpr std::array statuses = {Status::Converged, Status::Converged, Status::Limit, Status::Diverged,
                                     Status::Breakdown};
    const double reached = history.relativeResidual(history.iterations());
    if (ending == Ending::Unsaid && reached > 1.1 * (tolerance > 0 ? tolerance : loosestTolerance)) {
        return reached > divergentResidual * history.relativeResidual(0) ? Status::Diverged : Status::Limit;
    }
    return statuses.at(static_cast<std::size_t>(ending));
}

} // namespace

void Run::followGuest()
{
    const Problem& problem = *m_setup->problem;
    const GuestSolve& solve = *problem.guest;
    const Stretch stretch = solve.guest->stretchOf(solve.number, m_history.steps.size());
    const int shown = m_history.iterations();
    for (std::size_t k = 0; k < stretch.steps.size(); ++k) {
        const GuestStep& step = stretch.steps[k];
        if (const std::string bad = step.x ? describeNonFinite(*step.x) : ""; !bad.empty()) {
            m_history.status = Status::Diverged;
            m_history.findings.push_back(
                {"not-finite",
                 fmt::format("The guest's iterate after step {} holds {}. The views end at step {}.",
                             m_history.steps.size(), bad, shown)});
            return;
        }
        if (step.x) {
            m_x = *step.x;
            measure(0, 0);
        } else {
            const Measurement before = m_history.steps.at(shown);
            const double share = static_cast<double>(k + 1) / static_cast<double>(stretch.steps.size());
            if (std::isnan(step.residual)) {
                m_history.estimatedSteps.push_back(m_history.iterations() + 1);
            }
            m_history.steps.push_back(
                {.residual = std::isnan(step.residual)
                                 ? residualBetween(before, stretch.steps.back(), step.reported, share)
                                 : step.residual,
                 .fieldResiduals = std::vector<double>(before.fieldResiduals.size(), NAN)});
        }
        m_history.steps.back().reportedResidual = step.reported;
    }
    if (shown < 0) {
        m_history.reference =
            problem.rhs.isZero(0) ? m_history.steps.front().residual : safeNorm(problem.rhs);
    }
    const int last = m_history.iterations();
    if (stretch.ending) {
        m_history.status = statusFor(*stretch.ending, m_history, solve.tolerance().value_or(0));
        if (m_history.status == Status::Converged) {
            checkAnswer(problem, m_x, m_history.relativeResidual(last), m_history);
        } else if (m_history.status == Status::Breakdown) {
            m_history.findings.push_back(
                {"krylov-breakdown", fmt::format("The guest has ended its solve with a breakdown or an error "
                                                 "of its own, at a relative residual of {}.",
                                                 formatNumber(m_history.relativeResidual(last), 2))});
        }
    } else if (!stretch.fault.empty()) {
        m_history.status = Status::Breakdown;
        m_history.findings.push_back(
            {"guest-failure",
             fmt::format("{} What it had sent up to step {} is shown{}.", stretch.fault, last,
                         last > shown ? fmt::format(", with the iterate of step {}", shown) : "")});
    }
}

} // namespace solverscope
