#include "app/export/tables.h"

#include "app/export/exports.h"
#include "solvers/platform/files.h"
#include "widgets/figures/study_figure.h"
#include "widgets/figures/sweep_figure.h"
#include "widgets/figures/wording.h"
#include "workbench/study/study_report.h"

#include <algorithm>

namespace solverscope {

void writeSweep(const Sweep& sweep, const SweepResult& result, const std::string& path)
{
    Export{"sweep", path}.check();
    if (isPicturePath(path)) {
        const Sheet sheet{.panels = {{qt(sweep.measureTitle()), sweepFigure(sweep, result)}}};
        writeFile(path, sheet.bytesFor(path));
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

void writeStudy(const Study& study, const StudyResults& results, const std::string& path)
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
    writeFile(path, sheet.bytesFor(path));
}

} // namespace solverscope
