#include "app/export/tables.h"

#include "app/export/exports.h"
#include "solvers/platform/files.h"
#include "widgets/figures/figure_style.h"
#include "widgets/figures/study_figure.h"
#include "widgets/figures/sweep_figure.h"
#include "widgets/figures/wording.h"
#include "workbench/study/study_report.h"

#include <algorithm>

namespace solverscope {

namespace {

void writePlots(Sheet sheet, const Document& document, const std::string& path)
{
    applyFigureStyle(figureStyleFrom(document.views), sheet);
    writeFile(path, withExperiment(sheet.bytesFor(path), document, path));
}

/// The first run of each row of a table: one as the experiment, and the others as its pins.
Document firstRunsOf(const TableResults& results, const ViewSettings& style)
{
    constexpr std::size_t mostRuns = 6;
    Document document{Experiment().with(results.front().front().settings), style};
    for (std::size_t row = 1; row < std::min(results.size(), mostRuns); ++row) {
        document.pins.push_back(Experiment().with(results[row].front().settings));
    }
    return document;
}

} // namespace

void writeSweep(const Sweep& sweep, const SweepResult& result, const ViewSettings& style,
                const std::string& path)
{
    Export{"sweep", path}.check();
    if (isPicturePath(path)) {
        writePlots({.panels = {{qt(sweep.measureTitle()), sweepFigure(sweep, result)}}},
                   {result.best ? sweep.experimentAt(result.best->at) : sweep.experiment, style}, path);
    } else {
        writeFile(path, toCsv(tableOf(sweep, result)));
    }
}

bool isStudyPicture(const Study& study, const std::string& path)
{
    if (!isPicturePath(path)) {
        checkStudyExport(path);
        return false;
    }
    if (std::ranges::all_of(study.tables, [](const StudyTable& table) { return table.plotX.empty(); })) {
        throw InputError(path, "this study has no plots; end the name with .csv, .md or .tex");
    }
    return true;
}

void writeStudy(const Study& study, const StudyResults& results, const ViewSettings& style,
                const std::string& path)
{
    if (!isStudyPicture(study, path)) {
        exportStudy(study, results, path);
        return;
    }
    Sheet sheet{.heading = QString::fromStdString(study.title)};
    for (std::size_t k = 0; k < study.tables.size(); ++k) {
        if (!study.tables[k].plotX.empty()) {
            sheet.panels.push_back(
                {QString::fromStdString(study.tables[k].title), studyFigure(study.tables[k], results[k])});
        }
    }
    const auto first =
        std::ranges::find_if(study.tables, [](const StudyTable& table) { return !table.plotX.empty(); });
    writePlots(sheet, firstRunsOf(results[first - study.tables.begin()], style), path);
}

} // namespace solverscope
