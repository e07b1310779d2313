#include "app/cli/commands.h"
#include "app/cli/qt_start.h"
#include "app/cli/run_report.h"
#include "app/exports.h"
#include "solvers/doctor/petsc_options.h"

#include <algorithm>
#include <set>

namespace solverscope {
namespace {

std::set<std::string> analysesAskedFor(const Arguments& arguments)
{
    std::set<std::string> analyses;
    for (const std::string& list : arguments.values("--with")) {
        for (const QString& name : QString::fromStdString(list).split(',')) {
            analyses.insert(matchChoice("--with", name.toStdString(), {"eigenvalues", "lfa"}));
        }
    }
    return analyses;
}

void writeExports(const ExportSource& source, const std::vector<Export>& exports)
{
    std::optional<OffscreenPainting> painting;
    if (std::ranges::any_of(exports, &Export::isPicture)) {
        painting.emplace();
    }
    for (const Export& target : exports) {
        writeExport(source, target);
    }
}

/// The last value of an option that takes a whole number.
int countIn(const Arguments& arguments, const std::string& option, int least, int most)
{
    return static_cast<int>(
        std::get<double>(Parameter::integer(option, {}, least, {1.0 * least, 1.0 * most}, {})
                             .parse(option, arguments.values(option).back())));
}

/// The scene at the step, stage or mode that the options ask for.
Scene focused(Scene scene, const Arguments& arguments)
{
    if (arguments.has("--step") || arguments.has("--stage")) {
        const int step =
            arguments.has("--step") ? countIn(arguments, "--step", 0, scene.history->iterations()) : 0;
        Recorder recorder(scene.setup);
        while (recorder.run().history().iterations() < step) {
            recorder.step();
        }
        scene.snapshot = recorder.latest();
    }
    if (arguments.has("--stage")) {
        const auto count = static_cast<int>(scene.snapshot->stages.size());
        if (count == 0) {
            throw InputError("--stage", "this method has one level, so its step has no stages");
        }
        scene.inspection = std::make_shared<const Inspection>(
            Inspector(scene.setup).inspect(*scene.snapshot->x, countIn(arguments, "--stage", 1, count) - 1));
    }
    if (arguments.has("--mode") && scene.setup->method) {
        const QStringList parts = QString::fromStdString(arguments.values("--mode").back()).split(',');
        const auto part = [&](int k) {
            return std::get<double>(Parameter::number({}, {}, 0, {-1e100, 1e100}, {})
                                        .parse("--mode", parts.value(k, "0").toStdString()));
        };
        scene.mode = std::make_shared<const Mode>(modeNear(*scene.setup->method, {part(0), part(1)}));
    }
    return scene;
}

} // namespace

int runCommand(const Words& words)
{
    const Arguments arguments(words, {"--json", "--petsc"},
                              {"--with", "--export", "--pin", "--step", "--stage", "--mode"});
    Document document = arguments.document();
    for (const std::string& changes : arguments.values("--pin")) {
        document.pins.push_back(document.experiment.with(changes));
    }
    const std::set<std::string> analyses = analysesAskedFor(arguments);
    std::vector<Export> exports;
    std::ranges::transform(arguments.values("--export"), std::back_inserter(exports), Export::parse);

    const SetupPtr setup = setUp(document.experiment);
    Scene scene = finishedScene(setup, !exports.empty());
    if (analyses.contains("eigenvalues") || std::ranges::any_of(exports, &Export::needsEigenvalues)) {
        scene.eigenvalues = std::make_shared<const Eigenvalues>(eigenvaluesOf(*setup));
    }
    if (analyses.contains("lfa") || std::ranges::any_of(exports, [](const Export& target) {
            return target.what == "all" || target.what == "spectrum";
        })) {
        scene.prediction = std::make_shared<const Prediction>(
            setup->method ? predict(*setup->method)
                          : Prediction{.obstacle = "The method could not be set up."});
    }
    if (!exports.empty()) {
        for (const Experiment& pin : document.pins) {
            scene.pins.push_back(runPinned(pin));
        }
        writeExports({focused(scene, arguments), document.views}, exports);
    }
    if (arguments.has("--json")) {
        print(jsonReport(scene));
    } else {
        print(arguments.has("--petsc") ? petscOptionsFor(*setup).text() : textReport(scene));
    }
    return scene.history->status == Status::Converged ? Success : NotConverged;
}

} // namespace solverscope
