#include "app/export/source.h"

#include "solvers/io/embedding.h"
#include "widgets/figures/figure_style.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <algorithm>

namespace solverscope {

std::vector<std::string> ExportSource::viewsMeantBy(const std::string& what) const
{
    if (what != "all") {
        return parseViewNames("--export", what);
    }
    return board.empty() ? standardViewNames() : board;
}

Document ExportSource::documentFor(const std::string& what) const
{
    Document document{.experiment = scene.setup->experiment,
                      .views = settings,
                      .focus = {viewsMeantBy(what), scene.snapshot->iteration}};
    for (const PinnedRunPtr& pin : scene.pins) {
        if (pin) {
            document.pins.push_back(pin->experiment);
        }
    }
    if (scene.inspection) {
        document.focus.stage = scene.inspection->index + 1;
    }
    if (scene.mode) {
        document.focus.mode = scene.mode->eigenvalue;
    }
    for (const std::string& view : document.focus.views) {
        if (framings.contains(view) && framings.at(view) != Framing()) {
            document.focus.framings[view] = framings.at(view).toNumbers();
        }
    }
    return document;
}

ExportSource sourceOf(const Document& document, const SetupPtr& setup, Scene* atEnd)
{
    const Focus& focus = document.focus;
    Recorder recorder(setup, 0);
    SnapshotPtr focused;
    while (!recorder.run().hasEnded()) {
        if (!focused && focus.step && recorder.run().history().iterations() >= *focus.step) {
            focused = recorder.latest();
        }
        recorder.step();
    }
    ExportSource source{sceneOf(recorder), document.views, focus.views};
    Scene& scene = source.scene;
    if (atEnd != nullptr) {
        *atEnd = scene;
    }
    scene.snapshot = focused ? focused : scene.snapshot;
    if (focus.stage && !scene.snapshot->stages.empty()) {
        scene.inspection = std::make_shared<const Inspection>(
            Inspector(setup).inspect(*scene.snapshot->x, *focus.stage - 1));
    }
    if (focus.mode && setup->method) {
        scene.mode = std::make_shared<const Mode>(modeNear(*setup->method, *focus.mode));
    }
    std::ranges::transform(document.pins, std::back_inserter(scene.pins),
                           [](const Experiment& pin) { return runPinned(pin); });
    for (const auto& [view, numbers] : focus.framings) {
        source.framings[view] = Framing::fromNumbers(numbers);
    }
    return source;
}

void completeFor(const std::string& what, ExportSource& source)
{
    const std::vector<std::string> views = source.viewsMeantBy(what);
    const auto shows = [&](const char* view) { return std::ranges::count(views, view) > 0; };
    Scene& scene = source.scene;
    if (!scene.eigenvalues && (shows("eigenvalues") || shows("convergence") || shows("compare"))) {
        scene.eigenvalues = std::make_shared<const Eigenvalues>(spectrumOf(*scene.setup));
    }
    if (!scene.prediction && shows("spectrum")) {
        scene.prediction = predictionOf(*scene.setup);
    }
}

ExportSource completedIfQuick(const std::string& what, ExportSource source)
{
    constexpr Index quickSize = 5000;
    std::vector<PinnedRunPtr>& runs = source.scene.pins;
    const std::vector<std::string> views =
        what.empty() ? std::vector<std::string>() : source.viewsMeantBy(what);
    const bool needsEigenvalues =
        std::ranges::count(views, "eigenvalues") + std::ranges::count(views, "compare") > 0;
    for (std::size_t k = 0; k < std::min(runs.size(), source.pins.size()) && !what.empty(); ++k) {
        if (!runs[k] || (needsEigenvalues && runs[k]->refusal.empty() && !runs[k]->eigenvalues.isFinished)) {
            runs[k] = runPinned(source.pins[k]);
        }
    }
    if (Scene& scene = source.scene;
        !what.empty() && (scene.setup->matrix().size() <= quickSize ||
                          (what != "all" && std::ranges::count(views, "eigenvalues") > 0))) {
        scene.eigenvalues = scene.eigenvalues && scene.eigenvalues->isFinished ? scene.eigenvalues : nullptr;
        completeFor(what, source);
    }
    return source;
}

void withSheet(const ExportSource& source, const std::string& what,
               const std::function<void(const Sheet&)>& use)
{
    Scene still = source.scene;
    still.stage.reset();
    ViewSettings settings = source.settings;
    settings.erase("view.error.mouse"); // Its hint is for the window.
    Sheet sheet{.heading = still.heading()};
    std::vector<ViewPtr> views;
    for (const std::string& name : source.viewsMeantBy(what)) {
        View& view = *views.emplace_back(makeView(name));
        const auto framing = source.framings.find(name);
        sheet.panels.push_back({qt(view.titleFor(still, view.settingsFrom(settings))),
                                view.figure(still, view.settingsFrom(settings)),
                                framing == source.framings.end() ? Framing() : framing->second});
    }
    applyFigureStyle(figureStyleFrom(source.settings), sheet);
    use(sheet);
}

std::string pictureOf(const ExportSource& source, const std::string& what, const std::string& path)
{
    std::string picture;
    withSheet(source, what, [&](const Sheet& sheet) { picture = sheet.bytesFor(path); });
    return withExperiment(picture, source.documentFor(what), path);
}

std::string withExperiment(std::string picture, const Document& document, const std::string& path)
{
    return lowerCase(path).ends_with(".pdf")
               ? picture
               : withEmbeddedText(std::move(picture), toJson(document, path, true,
                                                             figureStyleFrom(document.views).flag("carry")));
}

} // namespace solverscope
