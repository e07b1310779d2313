#include "app/cli/commands.h"
#include "app/export/exports.h"
#include "app/library/course.h"
#include "app/library/studies.h"
#include "solvers/experiment/catalogue.h"
#include "widgets/figures/figure_style.h"
#include "widgets/views/view_catalogue.h"

#include <QRegularExpression>

#include <set>

namespace solverscope {
namespace {

/// Those of the command, or of the window, as the usage names them.
Words optionsOf(const std::string& command)
{
    Words options = {"--help"};
    bool belongs = false;
    for (const QString& line : QString(usage()).split('\n')) {
        if (line.startsWith("  solverscope ")) {
            belongs =
                line.startsWith("  solverscope " + QString::fromStdString(command.empty() ? "[" : command));
        }
        for (const QString& word : line.split(QRegularExpression("[][ ,|]"))) {
            if (belongs && word.startsWith("--")) {
                options.push_back(word.toStdString());
            }
        }
    }
    return options;
}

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
    const Words commands = commandNames();
    const std::string command =
        !earlier.empty() && std::ranges::count(commands, earlier.front()) > 0 ? earlier.front() : "";
    const std::string previous = earlier.empty() ? "" : earlier.back();
    Words candidates;
    if (typed.starts_with('-')) {
        candidates = optionsOf(command);
    } else if (previous == "--with") {
        candidates = {"eigenvalues", "lfa"};
    } else if ((previous == "--export" || previous == "--animate") &&
               (command == "run" || command == "lesson")) {
        std::ranges::transform(Export::names(), std::back_inserter(candidates),
                               [](const std::string& name) { return name + "="; });
    } else if (previous == "lesson" || previous == "--lesson") {
        std::ranges::transform(course(), std::back_inserter(candidates), &CourseEntry::name);
    } else if (previous == "study") {
        candidates = studyNames();
    } else if (earlier.empty() && typed.empty()) {
        candidates = commands;
    } else if (command != "info" && command != "list" && command != "study") {
        candidates = settingsFor(earlier, typed);
        std::ranges::copy_if(commands, std::back_inserter(candidates),
                             [&](const std::string&) { return earlier.empty(); });
    }
    return candidates;
}

} // namespace

int completeCommand(const Words& words)
{
    const std::string typed = words.empty() ? "" : words.back();
    std::set<std::string> matches;
    for (const std::string& candidate :
         candidatesAfter({words.begin(), words.end() - (words.empty() ? 0 : 1)}, typed)) {
        if (candidate.starts_with(typed)) {
            matches.insert(candidate + "\n");
        }
    }
    print(joined({matches.begin(), matches.end()}, ""));
    return Success;
}

} // namespace solverscope
