#include "widgets/views/view.h"

#include "widgets/figures/quantity.h"
#include "widgets/figures/wording.h"

namespace solverscope {

Settings View::settingsFrom(const ViewSettings& all) const
{
    return settingsUnder("view." + m_about.name, m_about.parameters, all);
}

Request View::requestFor(const Scene& scene, const Settings& settings) const
{
    QStringList subject = {QString::number(scene.serial)};
    for (const Parameter& parameter : m_about.parameters) {
        subject << qt(toText(settings.value(parameter.name)));
    }
    // A graph must be laid out first, and a volume cut.
    const Domain& domain = *scene.setup->matrix().domainOf(0);
    const Index quickSize = domain.grid() != nullptr || domain.mesh() != nullptr ? 5000 : 200;
    const QString version = dotted({QString::number(scene.snapshot->iteration),
                                    scene.inspection ? QString::number(scene.inspection->index) : "",
                                    scene.mode ? "mode " + complexText(scene.mode->eigenvalue, 15) : ""});
    // A guest may take any time to answer.
    return {subject.join(' '), version,
            scene.setup->matrix().size() <= quickSize && !scene.setup->experiment.runsGuestCode()};
}

Parameter componentParameter()
{
    return Parameter::integer("component", "Component", 0, {0, 200},
                              "For a system of equations, the field to show, counted from 1. One more shows "
                              "all together, as 0 does for a body or a flow.");
}

int componentOf(const Setup& setup, const Settings& settings)
{
    return std::max(
        0, std::min(settings.integer("component"), static_cast<int>(setup.matrix().fields().size())) - 1);
}

int partOf(const Setup& setup, const Settings& settings)
{
    const Operator& a = setup.matrix();
    if (settings.integer("component") == 0) {
        return usualPartOf(a);
    }
    const bool hasWhole = hasShape(a) || a.unknownsPerNode() > 1;
    return hasWhole && settings.integer("component") == std::ssize(a.fields()) + 1
               ? allFields
               : componentOf(setup, settings);
}

void offerComponents(const Setup& setup, const Settings& settings, bool withWhole,
                     std::vector<Option>& options)
{
    const Operator& a = setup.matrix();
    const int part = withWhole ? partOf(setup, settings) : componentOf(setup, settings);
    Option option{
        "component", {}, true, std::to_string(part == allFields ? std::ssize(a.fields()) + 1 : part + 1)};
    for (const std::string& name : setup.matrix().fields()) {
        option.choices.push_back({std::to_string(option.choices.size() + 1), qt(name)});
    }
    if (withWhole && (hasShape(a) || a.unknownsPerNode() > 1)) {
        option.choices.push_back(
            {std::to_string(option.choices.size() + 1), !hasShape(a)                             ? "Magnitude"
                                                        : a.structure().meaning == Meaning::Flow ? "Flow"
                                                                                                 : "Body"});
    }
    if (!option.choices.empty()) {
        options.insert(options.begin() + 1, option);
    }
}

Figure workingFigure()
{
    return {.message = "Computing…"};
}

std::vector<Option::Choice> eighths()
{
    std::vector<Option::Choice> choices;
    for (int eighth = 0; eighth <= 8; ++eighth) {
        choices.push_back({formatExact(eighth / 8.0), QString("%1 %").arg(eighth * 12.5)});
    }
    return choices;
}

} // namespace solverscope
