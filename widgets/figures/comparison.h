#pragma once

#include "widgets/figures/scene.h"
#include "widgets/plot/figure.h"

namespace solverscope {

/// The current run and the pinned ones, each named by what sets it apart.
struct Comparison {
    struct Rival {
        QString name;
        Stroke stroke;
        PinnedRunPtr run;
    };

    QString ownName = {};
    /// The pins, without one of the current run itself, and without those that could not be run.
    std::vector<Rival> rivals = {};
};

[[nodiscard]] Comparison comparisonOf(const Scene& scene);

} // namespace solverscope
