#include "widgets/views/view.h"

#include "widgets/views/wording.h"

namespace solverscope {

Settings settingsUnder(const std::string& prefix, const std::vector<Parameter>& parameters,
                       const ViewSettings& all)
{
    Settings::Values values;
    for (const Parameter& parameter : parameters) {
        const std::string key = prefix + "." + parameter.name;
        const auto given = all.find(key);
        values[key] = given == all.end() ? parameter.defaultValue : parameter.parse(key, given->second);
    }
    return Settings(std::move(values)).part(prefix);
}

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
    constexpr Index quickSize = 5000;
    const QString version = dotted({QString::number(scene.snapshot->iteration),
                                    scene.inspection ? QString::number(scene.inspection->index) : "",
                                    scene.mode ? "mode " + complexText(scene.mode->eigenvalue, 15) : ""});
    return {subject.join(' '), version, scene.setup->matrix().size() <= quickSize};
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
