#include "app/cli/commands.h"
#include "solvers/experiment/catalogue.h"
#include "solvers/platform/text.h"
#include "widgets/figures/figure_style.h"
#include "widgets/views/view_catalogue.h"

#include <set>

namespace solverscope {
namespace {

/// "KEY=" for each setting that exists beside the given ones, or "KEY=CHOICE" once `typed` has its key.
Words settingsFor(const Words& earlier, const std::string& typed)
{
    Document document;
    for (const std::string& word : earlier) {
        try {
            document = withSuitableSolver(document, {Assignment::parse(word)});
        } catch (const InputError&) {
            continue; // Not a setting, or not yet a valid one.
        }
    }
    std::vector<Field> fields = document.experiment.fields();
    for (const ViewPtr& view : makeViews()) {
        for (const Parameter& parameter : view->about().parameters) {
            fields.push_back({view->keyOf(parameter.name), parameter, {}});
        }
    }
    for (const Parameter& parameter : figureStyleDescription().parameters) {
        fields.push_back({"figure." + parameter.name, parameter, {}});
    }
    Words candidates;
    for (const auto& [key, parameter, value] : fields) {
        if (!typed.starts_with(key + "=")) {
            candidates.push_back(key + "=");
            continue;
        }
        for (const std::string& choice :
             parameter.type == Parameter::Type::Flag ? Words{"true", "false"} : parameter.choices) {
            candidates.push_back(key + "=" + choice);
        }
    }
    return candidates;
}

Words candidatesAfter(const Words& earlier, const std::string& typed)
{
    const Command& command = commandOf(earlier);
    Words candidates;
    for (const auto& [option, choices] : command.options) {
        if (!earlier.empty() && earlier.back() == option.name && !option.value.empty()) {
            return choices ? choices() : Words();
        }
        candidates.push_back(option.name);
    }
    if (typed.starts_with('-')) {
        candidates.emplace_back("--help");
        return candidates;
    }
    if (earlier.size() == 1 && command.names) {
        return command.names();
    }
    candidates = command.takesSettings() && !(earlier.empty() && typed.empty()) ? settingsFor(earlier, typed)
                                                                                : Words();
    if (earlier.empty()) {
        std::ranges::copy(commandNames(), std::back_inserter(candidates));
    }
    return candidates;
}

} // namespace

std::string completionsOf(const Words& words)
{
    const std::string typed = words.empty() ? "" : words.back();
    std::set<std::string> matches;
    for (const std::string& candidate :
         candidatesAfter({words.begin(), words.end() - (words.empty() ? 0 : 1)}, typed)) {
        if (candidate.starts_with(typed)) {
            matches.insert(candidate + "\n");
        }
    }
    return joined({matches.begin(), matches.end()}, "");
}

} // namespace solverscope
