#include "widgets/figures/run_wording.h"

#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

bool isCutOff(const History& history)
{
    return std::ranges::count(history.findings, "guest-failure", &Finding::kind) > 0;
}

} // namespace

QString residualText(const Scene& scene)
{
    return QString(scene.history->isOnScaledRows() ? "scaled residual " : "residual ") +
           (scene.history->isEstimated(scene.snapshot->iteration) ? "≈ " : "") +
           numberText(scene.history->relativeResidual(scene.snapshot->iteration), 2);
}

QString rateText(const Scene& scene)
{
    const double rate = scene.history->rate(scene.snapshot->iteration);
    if (std::isnan(rate)) {
        return {};
    }
    return (scene.history->estimatedSteps.empty() ? "measured rate " : "rate ≈ ") + qt(formatFactor(rate));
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
