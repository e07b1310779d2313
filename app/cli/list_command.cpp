#include "app/cli/commands.h"
#include "solvers/experiment/catalogue.h"
#include "solvers/io/json.h"
#include "solvers/platform/text.h"
#include "widgets/figures/figure_style.h"
#include "widgets/views/view_catalogue.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

struct Section {
    std::string jsonName;
    std::string title;
    /// The key that selects an entry; empty if the entries are not alternatives.
    std::string key;
    std::vector<Description> entries = {};

    [[nodiscard]] std::string headingOf(const Description& entry) const
    {
        return key.empty() ? entry.name : key + "=" + entry.name;
    }

    [[nodiscard]] std::string keyOf(const Description& entry, const Parameter& parameter) const
    {
        if (jsonName == "views") {
            return "view." + entry.name + "." + parameter.name;
        }
        if (jsonName == "figures") {
            return "figure." + parameter.name;
        }
        return key.empty() ? parameter.name : key + "." + parameter.name;
    }
};

Section sectionOf(Family family, Section section)
{
    for (const Description* about : descriptionsOf(family)) {
        for (Parameter& parameter : section.entries.emplace_back(*about).parameters) {
            if (parameter.type == Parameter::Type::Part) {
                parameter.choices = namesOf(parameter.family);
            }
        }
    }
    return section;
}

std::vector<Section> allSections()
{
    Description general{"general", "Stopping and seed", "For every experiment."};
    std::ranges::copy_if(experimentParameters(), std::back_inserter(general.parameters),
                         [](const Parameter& parameter) { return parameter.type != Parameter::Type::Part; });
    Section views{"views", "Views", ""};
    for (const ViewPtr& view : makeViews()) {
        views.entries.push_back(view->about());
    }
    return {sectionOf(Family::Problem, {"problems", "Problems", "problem"}),
            sectionOf(Family::Method, {"methods", "Methods", "method"}),
            sectionOf(Family::Krylov, {"krylov", "Krylov methods", "krylov"}),
            sectionOf(Family::Start, {"starts", "Starts", "start"}),
            {"general", "General settings", "", {general}},
            views,
            {"figures", "Figures", "", {figureStyleDescription()}}};
}

/// The help, and for a part the defaults that differ in its place.
std::string fullHelp(const Parameter& parameter)
{
    std::vector<std::string> special;
    special.reserve(parameter.partDefaults.size());
    for (const auto& [name, value] : parameter.partDefaults) {
        special.push_back(name + "=" + toText(value));
    }
    return parameter.help + (special.empty() ? "" : " Defaults here: " + joined(special) + ".");
}

Json parameterToJson(const Parameter& parameter, const std::string& key)
{
    constexpr std::array typeNames = {"flag", "integer", "number", "choice", "text", "path", "part"};
    Json json = {{"name", parameter.name},
                 {"key", key},
                 {"type", typeNames.at(static_cast<std::size_t>(parameter.type))},
                 {"default", toJson(parameter.defaultValue)},
                 {"help", fullHelp(parameter)}};
    if (parameter.type == Parameter::Type::Integer || parameter.type == Parameter::Type::Number) {
        json["minimum"] = toJson(parameter.range.lowest);
        json["maximum"] = toJson(parameter.range.highest);
    }
    if (!parameter.choices.empty()) {
        json["choices"] = parameter.choices;
    }
    return json;
}

std::string jsonListing()
{
    Json root;
    for (const Section& section : allSections()) {
        for (const Description& entry : section.entries) {
            Json parameters = Json::array();
            for (const Parameter& parameter : entry.parameters) {
                parameters.push_back(parameterToJson(parameter, section.keyOf(entry, parameter)));
            }
            root[section.jsonName].push_back({{"name", entry.name},
                                              {"title", entry.title},
                                              {"help", entry.help},
                                              {"parameters", parameters}});
        }
    }
    return printable(root);
}

std::string textListing()
{
    std::string text;
    for (const Section& section : allSections()) {
        text += fmt::format("{}{}\n", text.empty() ? "" : "\n", section.title);
        for (const Description& entry : section.entries) {
            text += fmt::format("\n  {}: {}\n", section.headingOf(entry), entry.help);
            for (const Parameter& parameter : entry.parameters) {
                text += fmt::format("      {}={}  ({})\n          {}. {}\n", section.keyOf(entry, parameter),
                                    toText(parameter.defaultValue), parameter.describeRange(),
                                    parameter.label, fullHelp(parameter));
            }
        }
    }
    return text;
}

std::string markdownListing()
{
    std::string text =
        "# Parameter reference\n\nMade from the catalogue by `solverscope list --markdown`. A method that "
        "smooths takes the same\nparameters under `method.smoother`. In bold is a setting's name in the "
        "window.\n";
    for (const Section& section : allSections()) {
        text += fmt::format("\n## {}\n", section.title);
        for (const Description& entry : section.entries) {
            text += fmt::format("\n### {} (`{}`)\n\n{}\n", entry.title, section.headingOf(entry), entry.help);
            text +=
                entry.parameters.empty() ? "" : "\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n";
            for (const Parameter& parameter : entry.parameters) {
                text += fmt::format("| `{}` | {} | {} | **{}.** {} |\n", section.keyOf(entry, parameter),
                                    toText(parameter.defaultValue), parameter.describeRange(),
                                    parameter.label, fullHelp(parameter));
            }
        }
    }
    return text;
}

int printCatalogue(const Arguments& arguments)
{
    if (arguments.file() || !arguments.assignments().empty()) {
        throw InputError("list takes no file and no settings, only --json or --markdown");
    }
    if (arguments.has("--json")) {
        print(jsonListing());
    } else {
        print(arguments.has("--markdown") ? markdownListing() : textListing());
    }
    return Success;
}

} // namespace

Command listCommand()
{
    return {"list",
            "",
            "Prints the problems and methods with their parameters.",
            {jsonOption(), {{"--markdown", "", "Prints the manual's reference page."}}},
            printCatalogue};
}

} // namespace solverscope
