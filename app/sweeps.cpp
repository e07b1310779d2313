#include "app/sweeps.h"

#include "app/export/exports.h"
#include "solvers/io/files.h"
#include "widgets/views/sweep_figure.h"
#include "widgets/views/wording.h"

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

} // namespace solverscope
