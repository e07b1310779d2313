#include "widgets/figures/comparison.h"

#include "widgets/figures/wording.h"

namespace solverscope {

Comparison comparisonOf(const Scene& scene)
{
    Comparison comparison;
    std::vector<Experiment> experiments = {scene.setup->experiment};
    for (std::size_t k = 0; k < scene.pins.size(); ++k) {
        const PinnedRunPtr& pin = scene.pins[k];
        if (pin && pin->refusal.empty() && pin->experiment != experiments.front()) {
            // Blue stays with the current run, and a pin keeps its colour while others come into view.
            comparison.rivals.push_back({{}, seriesStroke(k + k / 5 + 1), pin});
            experiments.push_back(pin->experiment);
        }
    }
    if (!comparison.rivals.empty()) {
        const std::vector<std::string> names = namesByDifference(experiments);
        comparison.ownName = qt(names.front());
        for (std::size_t k = 1; k < names.size(); ++k) {
            comparison.rivals[k - 1].name = qt(names[k]);
        }
    }
    return comparison;
}

} // namespace solverscope
