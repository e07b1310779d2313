#include "app/cli/commands.h"
#include "app/cli/qt_start.h"
#include "app/export/exports.h"
#include "app/export/tables.h"
#include "solvers/io/json.h"
#include "solvers/platform/text.h"
#include "widgets/figures/sweep_figure.h"

#include "app/export/web_site.h"
#include <iostream>

namespace solverscope {
namespace {

std::string sweepAsJson(const Sweep& sweep, const SweepResult& result)
{
    const auto pointOf = [&](const std::vector<double>& at, double value, bool isEstimate) {
        Json point = {{"value", value}, {"estimate", isEstimate}, {"settings", Json::array()}};
        for (std::size_t k = 0; k < at.size(); ++k) {
            point["at"][sweep.axes[k].key] = at[k];
        }
        for (const QString& word : wordsAt(sweep, at)) {
            point["settings"].push_back(word.toStdString());
        }
        return point;
    };
    Json points = Json::array();
    for (std::size_t k = 0; k < result.values.size(); ++k) {
        points.push_back(pointOf(sweep.valuesAt(k), result.values[k].value_or(NAN), result.isEstimate[k]));
    }
    return printable({{"measure", sweep.measure},
                      {"best", result.best ? pointOf(result.best->at, result.best->value,
                                                     result.best->isEstimate || result.best->isRough)
                                           : Json()},
                      {"points", points},
                      {"notes", result.estimateReason.empty() ? Words() : Words{result.estimateReason}}});
}

Export sweepExportIn(const std::string& word)
{
    const bool isWeb = word.starts_with("web=") && !isPicturePath(word) && !lowerCase(word).ends_with(".csv");
    return isWeb ? Export::parse(word) : Export{"sweep", word};
}

int printSweep(const Arguments& arguments)
{
    const Document document = arguments.document();
    Sweep sweep{document.experiment, {}};
    for (const std::string& word : arguments.values("--vary")) {
        sweep.axes.push_back(SweepAxis::parse(Assignment::parse(word), sweep.experiment));
    }
    if (sweep.axes.empty() || sweep.axes.size() > 2) {
        throw InputError("--vary", "give it once or twice, such as --vary method.omega=1:2");
    }
    if (arguments.has("--measure")) {
        sweep.measure = arguments.values("--measure").back();
    }
    std::optional<OffscreenPainting> painting;
    for (const std::string& path : arguments.values("--export")) {
        const Export target = sweepExportIn(path);
        target.check();
        if (target.isPicture() && !painting) {
            painting.emplace();
        }
    }
    const SweepResult result = runSweep(sweep);
    if (!result.best) {
        throw InputError("no point of the sweep has a value: " + result.obstacle);
    }
    for (const std::string& path : arguments.values("--export")) {
        if (const Export target = sweepExportIn(path); target.what == "web") {
            writeSweepPages(sweep, result, document, target.path);
        } else {
            writeSweep(sweep, result, document.views, path);
        }
    }
    if (arguments.has("--json")) {
        print(sweepAsJson(sweep, result));
    } else {
        print(toCsv(tableOf(sweep, result)));
        std::cerr << (result.estimateReason.empty() ? "" : "note: " + result.estimateReason + "\n")
                  << describeBest(sweep, result).toStdString() << '\n';
    }
    return Success;
}

} // namespace

Command sweepCommand()
{
    return {"sweep",
            "[FILE] [KEY=VALUE ...]",
            "Measures a curve or a map over settings, and prints it as CSV.",
            {{{"--vary", "KEY=RANGE", "FROM:TO[:COUNT][:log]; once or twice."}},
             {{"--measure", "NAME", joined(sweepMeasures()) + ", or a formula."}, sweepMeasures},
             {{"--export", "PATH", "Writes .csv, .png, .svg or .pdf; or web=FOLDER."}},
             jsonOption()},
            printSweep};
}

} // namespace solverscope
