#include "workbench/documents/migration.h"

namespace solverscope {

Experiment migrated(const Experiment& experiment, int version)
{
    const std::string problem = experiment.settings().text("problem");
    return version == 1 && (problem == "file" || problem == "coupled") ? experiment.with("structure=ignore")
                                                                       : experiment;
}

Document migrated(Document document, int version)
{
    document.experiment = migrated(document.experiment, version);
    for (Experiment& pin : document.pins) {
        pin = migrated(pin, version);
    }
    return document;
}

} // namespace solverscope
