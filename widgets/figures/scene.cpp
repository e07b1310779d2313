#include "widgets/figures/scene.h"

#include "solvers/experiment/prediction.h"
#include "widgets/figures/run_wording.h"
#include "widgets/figures/wording.h"

#include <cmath>

namespace solverscope {
namespace {

QString predictionText(const Prediction* prediction)
{
    if (prediction == nullptr || std::isnan(prediction->smoothingFactor)) {
        return {};
    }
    const bool isTwoGrid = !std::isnan(prediction->twoGridFactor);
    // The sampled frequencies are good for so many digits, and a factor of 1 should read as 1.
    const double factor =
        std::round(1e7 * (isTwoGrid ? prediction->twoGridFactor : prediction->smoothingFactor)) / 1e7;
    const bool isInDoubt = prediction->standing.kind == Standing::Kind::Estimate;
    return (isTwoGrid ? "predicted two-grid factor " : "predicted smoothing factor ") +
           qt(formatFactor(factor)) + (isInDoubt ? " (see note)" : "");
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
    // Without a preconditioner, a Krylov method smooths nothing.
    const bool isBareKrylov =
        setup && setup->usesKrylov() && setup->experiment.settings().text("method") == "none";
    const QString ofMethod =
        dotted({describeRadius(eigenvalues.get()), isBareKrylov ? "" : predictionText(prediction.get())});
    const bool isOfPreconditioner = setup && setup->usesKrylov() && !ofMethod.isEmpty();
    return dotted({residualText(*this), rateText(*this), (isOfPreconditioner ? "B alone: " : "") + ofMethod,
                   isAtEnd() ? outcomeText(*history) : ""});
}

std::vector<std::string> Scene::refusalsOfPins() const
{
    std::vector<std::string> refusals;
    for (std::size_t k = 0; k < pins.size(); ++k) {
        if (pins[k] && !pins[k]->refusal.empty()) {
            refusals.push_back("Pin " + std::to_string(k + 1) + " is left out: " + pins[k]->refusal);
        }
    }
    return refusals;
}

std::vector<std::string> Scene::notes() const
{
    std::vector<std::string> all = setup ? setup->problem->notes : std::vector<std::string>();
    if (setup) {
        all.insert(all.end(), setup->anatomy.notes.begin(), setup->anatomy.notes.end());
    }
    if (eigenvalues && eigenvalues->isFinished) {
        std::ranges::copy(eigenvalues->notes(), std::back_inserter(all));
    }
    if (prediction && prediction->standing.kind == Standing::Kind::Estimate) {
        all.push_back(prediction->standing.reason);
    }
    return all;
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
            .history = std::make_shared<const History>(recorder.run().history()),
            .milestones = recorder.milestones()};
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
    return std::make_shared<const Prediction>(checkedPrediction(setup));
}

QString describeRadius(const Eigenvalues* eigenvalues)
{
    if (eigenvalues == nullptr || std::isnan(eigenvalues->radius)) {
        return {};
    }
    return QString(eigenvalues->variant.empty() ? "ρ(E)" : "ρ(linear variant)") +
           eigenvalues->standing.relation() + qt(formatFactor(eigenvalues->radius));
}

} // namespace solverscope
