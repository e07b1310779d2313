#include "app/cli/command_line.h"

#include "app/cli/commands.h"
#include "app/library/vtk_meshes.h"
#include "app/runner/background_task.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"
#include "widgets/views/view_catalogue.h"

#include <algorithm>
#include <filesystem>

namespace solverscope {
namespace {

std::string helpFor(const Command& command)
{
    std::string text = "Solverscope shows why an iterative solver converges.\n";
    for (const Command& one : allCommands()) {
        text += command.name.empty() || &one == &command ? "\n" + one.help() : "";
    }
    text += command.name.empty() ? "\n  solverscope [COMMAND] --help\n  solverscope --version\n" : "";
    return text + "\n" + joined(placeholderNotes(), "\n") +
           "\nExit code: 0 converged, 1 not converged, 2 bad input.\n\n  solverscope run problem=anisotropic "
           "problem.epsilon=0.01 method.smoother=ilu krylov=cg\n";
}

int dispatch(const Words& words)
{
    const std::string first = words.empty() ? "" : words.front();
    if (first == "--complete" || first == "--man") {
        print(first == "--man" ? manualPage() : completionsOf({words.begin() + 1, words.end()}));
        return Success;
    }
    const Command& command = commandOf(words);
    const auto asksForHelp = [](const std::string& word) { return word == "--help" || word == "-h"; };
    if (first == "help" || std::any_of(words.begin(), std::ranges::find(words, "--"), asksForHelp)) {
        print(helpFor(first == "help" ? commandOf({words.begin() + 1, words.end()}) : command));
        return Success;
    }
    if (first == "--version") {
        print("solverscope " SOLVERSCOPE_VERSION "\n");
        return Success;
    }
    if (!command.name.empty()) {
        return command.execute(Arguments(command, {words.begin() + 1, words.end()}));
    }
    if (std::error_code error; !first.empty() && first.find_first_of("=./-") == std::string::npos &&
                               !std::filesystem::exists(first, error)) {
        throw InputError(inQuotes(first) + " is neither a command nor a file; did you mean '" +
                         nearest(first, commandNames()) + "'?");
    }
    return command.execute(Arguments(command, words));
}

} // namespace

const std::vector<Command>& allCommands()
{
    static const std::vector<Command> commands = {windowCommand(), runCommand(),     watchCommand(),
                                                  sweepCommand(),  suggestCommand(), infoCommand(),
                                                  studyCommand(),  lessonCommand(),  listCommand()};
    return commands;
}

const Command& commandOf(const Words& words)
{
    const auto found = std::ranges::find(allCommands(), words.empty() ? "" : words.front(), &Command::name);
    return found == allCommands().end() ? allCommands().front() : *found;
}

Words commandNames()
{
    Words names;
    std::ranges::transform(std::span(allCommands()).subspan(1), std::back_inserter(names), &Command::name);
    return names;
}

Words placeholderNotes()
{
    return {"FILE is an experiment, a matrix, a mesh, a geometry, a trace, a lesson or an exported figure; "
            "or a matrix and its vectors.\nKEY is a dotted path into the experiment; 'solverscope list' "
            "prints them all.",
            "WHAT is a view, several with commas, or all, to .png, .svg, .pdf or .csv; report, to "
            ".html;\nmatrix, rhs or solution, to .mtx or .petsc; system, to .petsc; fields, to .vtk. The "
            "views are\n" +
                joined(viewNames()) + ".\nThe settings figure.* give a figure's size and style."};
}

int runCommandLine(const Words& words)
{
    installVtkMeshReader();
    try {
        return dispatch(words);
    } catch (const std::exception& error) {
        printAside("solverscope: " + messageOf(error).toStdString());
        return BadInput;
    }
}

} // namespace solverscope
