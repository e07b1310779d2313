#include "widgets/views/view_catalogue.h"

#include "solvers/platform/text.h"
#include "widgets/figures/figure_style.h"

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

std::vector<std::string> parseViewNames(const std::string& key, const std::string& list)
{
    std::vector<std::string> names;
    for (const QString& name : QString::fromStdString(list).split(',')) {
        names.push_back(matchChoice(key, name.toStdString(), viewNames()));
    }
    return names;
}

void checkViews(const Document& document)
{
    for (const std::string& name : document.focus.views) {
        if (matchChoice("views", name, viewNames()) != name ||
            std::ranges::count(document.focus.views, name) > 1) {
            throw InputError("views", "name each view once, in lower case");
        }
    }
    for (const auto& [name, numbers] : document.focus.framings) {
        std::ignore = matchChoice("focus, framings", name, viewNames());
        const auto [zoom, camera] = Framing::fromNumbers(numbers);
        const bool isHuge =
            std::ranges::any_of(numbers, [](double number) { return std::abs(number) > 1e6; });
        if (isHuge || std::min({zoom.x.span(), zoom.y.span(), camera.zoom}) < 1e-13) {
            throw InputError("focus, framings",
                             "the zoom of " + name + " is not one that a view can have; remove it");
        }
    }
    const ViewSettings& settings = document.views;
    std::ignore = figureStyleFrom(settings);
    std::vector<std::string> keys;
    for (const Parameter& parameter : figureStyleDescription().parameters) {
        keys.push_back("figure." + parameter.name);
    }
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
