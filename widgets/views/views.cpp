#include "widgets/views/views.h"

#include "solvers/core/text.h"

#include <algorithm>

namespace solverscope {

std::vector<ViewPtr> makeViews()
{
    std::vector<ViewPtr> views;
    for (const auto make :
         {makeErrorView, makeSpectrumView, makeEigenvalueView, makeSparsityView, makeConvergenceView,
          makeCycleView, makeBlameView, makeEliminationView, makeCompareView}) {
        views.push_back(make());
    }
    return views;
}

std::vector<std::string> viewNames()
{
    std::vector<std::string> names;
    std::ranges::transform(makeViews(), std::back_inserter(names),
                           [](const ViewPtr& view) { return view->about().name; });
    return names;
}

std::vector<std::string> standardViewNames()
{
    return {"error", "spectrum", "eigenvalues", "sparsity", "convergence", "cycle"};
}

ViewPtr makeView(const std::string& name)
{
    const std::vector<std::string> names = viewNames();
    return std::move(makeViews().at(std::ranges::find(names, name) - names.begin()));
}

void checkViewSettings(const ViewSettings& settings)
{
    std::vector<std::string> keys;
    for (const ViewPtr& view : makeViews()) {
        std::ignore = view->settingsFrom(settings);
        for (const Parameter& parameter : view->about().parameters) {
            keys.push_back(view->keyOf(parameter.name));
        }
    }
    for (const auto& [key, value] : settings) {
        if (std::ranges::find(keys, key) == keys.end()) {
            throw InputError("unknown key " + inQuotes(key) + "; did you mean '" + nearest(key, keys) + "'?");
        }
    }
}

} // namespace solverscope
