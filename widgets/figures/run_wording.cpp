#include "widgets/figures/run_wording.h"

#include "solvers/guest/guest.h"
#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

bool hasEstimatedSteps(const Setup& setup)
{
    const GuestSolve* solve = setup.experiment.followsGuest() ? setup.problem->guest.get() : nullptr;
    return solve != nullptr && solve->guest->hasGaps(solve->number);
}

bool isCutOff(const History& history)
{
    return std::ranges::count(history.findings, "guest-failure", &Finding::kind) > 0;
}

} // namespace

QString residualText(const Scene& scene)
{
    const bool isEstimate = scene.isAtEnd() && isCutOff(*scene.history) && hasEstimatedSteps(*scene.setup);
    return QString(scene.history->isOnScaledRows() ? "scaled residual " : "residual ") +
           (isEstimate ? "≈ " : "") +
           numberText(scene.history->relativeResidual(scene.snapshot->iteration), 2);
}

QString rateText(const Scene& scene)
{
    const double rate = scene.history->rate(scene.snapshot->iteration);
    if (std::isnan(rate)) {
        return {};
    }
    return (hasEstimatedSteps(*scene.setup) ? "rate ≈ " : "measured rate ") + qt(formatFactor(rate));
}

QString outcomeText(const History& history)
{
    const QString steps = qt(formatCount(history.iterations(), "step"));
    if (history.status == Status::Limit) {
        return "limit of " + steps + " reached";
    }
    if (history.isFalselyConverged()) {
        return "converged in " + steps + ", but to a wrong answer";
    }
    if (isCutOff(history)) {
        return "cut off after " + steps;
    }
    return nameOf(history.status) + QString(history.status == Status::Converged ? " in " : " after ") + steps;
}

} // namespace solverscope
