#include "app/cli/commands.h"
#include "app/cli/qt_start.h"
#include "app/cli/run_report.h"
#include "app/exports.h"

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

} // namespace

int runCommand(const Words& words)
{
    const Arguments arguments(words, {"--json"}, {"--with", "--export"});
    const Document document = arguments.document();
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
    writeExports({scene, document.views}, exports);
    print(arguments.has("--json") ? jsonReport(scene) : textReport(scene));
    return scene.history->status == Status::Converged ? Success : NotConverged;
}

} // namespace solverscope
