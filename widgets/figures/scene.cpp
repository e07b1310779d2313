#include "widgets/figures/scene.h"

#include "widgets/figures/wording.h"

#include <cmath>

namespace solverscope {
namespace {

QString outcomeOf(const History& history)
{
    const QString steps = qt(formatCount(history.iterations(), "step"));
    if (history.status == Status::Limit) {
        return "limit of " + steps + " reached";
    }
    return nameOf(history.status) + QString(history.status == Status::Converged ? " in " : " after ") + steps;
}

QString predictionText(const Prediction* prediction)
{
    if (prediction == nullptr || std::isnan(prediction->smoothingFactor)) {
        return {};
    }
    const bool isTwoGrid = !std::isnan(prediction->twoGridFactor);
    // The sampled frequencies are good for so many digits, and a factor of 1 should read as 1.
    const double factor =
        std::round(1e7 * (isTwoGrid ? prediction->twoGridFactor : prediction->smoothingFactor)) / 1e7;
    return (isTwoGrid ? "predicted " : "predicted smoothing ") + qt(formatFactor(factor));
}

} // namespace

bool Scene::isAtEnd() const
{
    return snapshot && history->status != Status::Running && snapshot->iteration == history->iterations();
}

QString Scene::summary() const
{
    if (!snapshot) {
        return {};
    }
    const double residual = history->steps[snapshot->iteration].residual;
    const double rate = history->rate(snapshot->iteration);
    return dotted({"residual " + numberText(residual == 0 ? 0 : residual / history->reference, 2),
                   std::isnan(rate) ? "" : "measured rate " + qt(formatFactor(rate)),
                   describeRadius(eigenvalues.get()), predictionText(prediction.get()),
                   isAtEnd() ? outcomeOf(*history) : ""});
}

QString Scene::heading() const
{
    return setup ? dotted({qt(setup->problem->title), qt(setup->solverTitle())}) : QString();
}

Scene sceneOf(Recorder& recorder)
{
    return {.setup = recorder.run().setup(),
            .snapshot = recorder.latest(),
            .start = recorder.at(0)->x,
            .history = std::make_shared<const History>(recorder.run().history())};
}

Scene finishedScene(const SetupPtr& setup, bool forViews)
{
    if (forViews) {
        Recorder recorder(setup);
        recorder.finish();
        return sceneOf(recorder);
    }
    Run run(setup);
    run.finish();
    return {.setup = setup,
            .snapshot = std::make_shared<const Snapshot>(
                Snapshot{run.history().iterations(), std::make_shared<const Vector>(run.solution())}),
            .history = std::make_shared<const History>(run.history())};
}

std::shared_ptr<const Prediction> predictionOf(const Setup& setup)
{
    return std::make_shared<const Prediction>(
        setup.method ? predict(*setup.method) : Prediction{.obstacle = "The method could not be set up."});
}

QString describeRadius(const Eigenvalues* eigenvalues)
{
    if (eigenvalues == nullptr || std::isnan(eigenvalues->radius)) {
        return {};
    }
    return QString(eigenvalues->variant.empty() ? "ρ(E)" : "ρ(linear variant)") +
           (eigenvalues->radiusIsConverged ? " = " : " ≈ ") + qt(formatFactor(eigenvalues->radius));
}

} // namespace solverscope
