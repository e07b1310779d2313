#include "app/cli/commands.h"
#include "app/cli/run_report.h"
#include "app/export/exports.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/petsc_options.h"

#include <algorithm>
#include <fmt/format.h>

#include <filesystem>
#include <set>

namespace solverscope {
namespace {

Words analysisNames()
{
    return {"eigenvalues", "lfa"};
}

std::set<std::string> analysesAskedFor(const Arguments& arguments)
{
    std::set<std::string> analyses;
    for (const std::string& list : arguments.values("--with")) {
        for (const QString& name : QString::fromStdString(list).split(',')) {
            analyses.insert(matchChoice("--with", name.toStdString(), analysisNames()));
        }
    }
    return analyses;
}

/// Moves the focus to the step, stage or mode that the options ask for. How far they can go is not known yet.
void refocus(Focus& focus, const Arguments& arguments)
{
    constexpr int most = 1'000'000;
    if (arguments.has("--step") || arguments.has("--stage")) {
        focus.step = arguments.count("--step", 0, most).value_or(focus.step.value_or(0));
        focus.stage = arguments.count("--stage", 1, most);
    }
    if (arguments.has("--mode")) {
        const QStringList parts = QString::fromStdString(arguments.values("--mode").back()).split(',');
        const auto part = [&](int k) {
            return std::get<double>(Parameter::number({}, {}, 0, {-1e100, 1e100}, {})
                                        .parse("--mode", parts.value(k, "0").toStdString()));
        };
        focus.mode = {part(0), part(1)};
    }
}

void requireFocusWithin(const Scene& scene, const Arguments& arguments)
{
    if (const std::optional<int> step = arguments.count("--step", 0, scene.history->iterations());
        step && *step != scene.snapshot->iteration) {
        printAside(fmt::format("note: The iterate of step {} was not kept, so step {} is exported.", *step,
                               scene.snapshot->iteration));
    }
    if (arguments.has("--stage") && scene.snapshot->stages.empty()) {
        throw InputError("--stage", "this method has one level, so its step has no stages");
    }
    std::ignore = arguments.count("--stage", 1, static_cast<int>(scene.snapshot->stages.size()));
}

/// What a bare `run figure.png` writes. The figure itself is left as it is.
std::optional<Export> redrawingAskedFor(const Arguments& arguments)
{
    const auto isGiven = [&](const char* option) { return arguments.has(option); };
    if (!arguments.file() || !isFigureFile(*arguments.file()) ||
        std::ranges::any_of(std::array{"--export", "--animate", "--json", "--petsc"}, isGiven)) {
        return std::nullopt;
    }
    std::filesystem::path path = *arguments.file();
    const std::string ending = isPicturePath(path) ? path.extension().string() : ".png";
    return Export{"all", path.replace_extension().string() + "-redrawn" + ending};
}

} // namespace

int runAndReport(Document document, const Arguments& arguments)
{
    document.pins = arguments.pinsFor(document);
    const std::vector<Experiment> pins = document.pins;
    const std::set<std::string> analyses = analysesAskedFor(arguments);
    const std::optional<Export> redrawing = redrawingAskedFor(arguments);
    const std::vector<Export> exports = redrawing ? std::vector{*redrawing} : arguments.exports();

    const SetupPtr setup = setUp(document.experiment);
    Scene scene;
    if (exports.empty()) {
        scene = finishedScene(setup, false);
    } else {
        refocus(document.focus, arguments);
        const bool showsPins = std::ranges::any_of(exports, [](const Export& one) {
            return one.what == "convergence" || !one.analysedViews().empty();
        });
        document.pins.resize(showsPins ? document.pins.size() : 0);
        ExportSource source = sourceOf(document, setup, &scene);
        requireFocusWithin(source.scene, arguments);
        for (const std::string& refusal : source.scene.refusalsOfPins()) {
            printAside("warning: " + refusal);
        }
        // The window, where a figure may have been made, completes them too.
        const bool redrawsEigenvalues = arguments.file() && isFigureFile(*arguments.file()) &&
                                        std::ranges::count(document.focus.views, "eigenvalues") > 0;
        if (setup->method &&
            (redrawsEigenvalues || std::ranges::count(exports, "eigenvalues", &Export::what) > 0)) {
            source.scene.eigenvalues =
                std::make_shared<const Eigenvalues>(completed(*setup->method, spectrumOf(*setup)));
            if (const Eigenvalues& found = *source.scene.eigenvalues;
                !found.values.empty() && !found.isComplete()) {
                printAside("note: Only " + formatCount(std::ssize(found.values), "outer eigenvalue") +
                           " could be computed for the export, not all.");
            }
        }
        writeExports(source, exports);
        scene.eigenvalues = source.scene.eigenvalues;
        scene.prediction = source.scene.prediction;
    }
    if (analyses.contains("eigenvalues") && !scene.eigenvalues) {
        scene.eigenvalues = std::make_shared<const Eigenvalues>(spectrumOf(*setup));
    }
    if (analyses.contains("lfa") && !scene.prediction) {
        scene.prediction = predictionOf(*setup);
    }
    if (redrawing) {
        printAside("Redrawn as " + redrawing->path);
    }
    if (arguments.has("--json")) {
        print(jsonReport(scene, pins));
        print(jsonFindings(scene));
    } else if (arguments.has("--petsc")) {
        print(petscOptionsFor(*setup).text());
    } else {
        print(textReport(scene, pins));
        print(textFindings(scene));
    }
    return scene.history->status == Status::Converged ? Success : NotConverged;
}

Command runCommand()
{
    return {"run",
            "[FILE] [KEY=VALUE ...]",
            "Solves with no display, and prints the steps, the outcome and any findings.",
            {{{"--with", "LIST", "Adds eigenvalues (radius, condition number) or lfa (the prediction)."},
              analysisNames},
             exportOption("--export", "Writes a file; may be repeated."),
             exportOption("--animate", "Writes every step, as numbered .png files, .mp4 or .gif."),
             jsonOption(),
             {{"--petsc", "", "Prints the matching PETSc options instead."}},
             {{"--step", "K", "Exports that step."}},
             {{"--stage", "S", "Exports that stage of the next step."}},
             {{"--mode", "RE[,IM]", "Exports the mode of the nearest eigenvalue."}},
             {{"--pin", "\"KEY=VALUE ...\"", "Compares with this variation in the exports."}}},
            [](const Arguments& arguments) { return runAndReport(arguments.document(), arguments); }};
}

} // namespace solverscope
