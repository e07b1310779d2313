#include "app/cli/command_line.h"

#include "app/cli/commands.h"
#include "app/runner/background_task.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <algorithm>
#include <filesystem>
#include <iostream>

namespace solverscope {
namespace {

constexpr const char* usageText = R"(Solverscope shows why an iterative solver converges.

  solverscope [FILE] [KEY=VALUE ...]        open the window
      --lesson NAME, --present              with that lesson; on the full screen
  solverscope run [FILE] [KEY=VALUE ...]    solve, with no display
      --with eigenvalues,lfa                add the spectral radius, the Fourier prediction
      --export WHAT=PATH                    write a file; may be repeated
      --animate WHAT=PATH                   every step, as numbered .png files, .mp4 or .gif
      --json                                print one JSON object
      --petsc                               print the matching PETSc options instead
      --step K, --stage S, --mode RE[,IM]   export that step, a stage of the next, or a mode
      --pin "KEY=VALUE ..."                 compare with this variation in the exports
  solverscope sweep [FILE] [KEY=VALUE ...]  a curve or a map over settings, as CSV
      --vary KEY=FROM:TO[:COUNT][:log]      once or twice
      --measure NAME                        radius, rate, predicted, smoothing, work, iterations
      --export PATH, --json                 write .csv, .png, .svg or .pdf; print JSON
  solverscope suggest [FILE] [KEY=VALUE ...]  race solvers and rank them
      --seconds S, --json                   the time for all of them; print JSON
  solverscope info MATRIX [--json]          size, norm, symmetry, grid
  solverscope study [NAME | FILE]           tables of runs, computed beside published
      --all                                 include the slow rows
      --export PATH, --json                 write .csv, .md or .tex; print JSON
  solverscope lesson [NAME | FILE]          list the course, or print a lesson
      --check, --json                       run its claims; print JSON
      --step K, --export WHAT=PATH          that step alone; write its views
      --add TITLE [KEY=VALUE ...]           append a step to FILE, with
      --text T, --question T, --answer T    its words,
      --views A,B, --from FILE              its views, and the experiment to start from
  solverscope list [--json | --markdown]    problems, methods and their parameters
  solverscope --help | --version

FILE is an experiment, a matrix or an exported figure. WHAT is a view (error, spectrum,
eigenvalues, sparsity, convergence, cycle, blame, elimination, compare), several with commas,
or all, to .png, .svg, .pdf or .csv; report, to .html; matrix, rhs or solution, to .mtx or
.petsc; system, to .petsc; fields, to .vtk. The settings figure.* give a figure's size and style.
Exit code: 0 converged, 1 not converged, 2 bad input.

  solverscope run problem=anisotropic problem.epsilon=0.01 method.smoother=ilu krylov=cg
)";

const std::map<std::string, int (*)(const Words&)> commands = {
    {"run", runCommand},     {"sweep", sweepCommand},   {"suggest", suggestCommand}, {"info", infoCommand},
    {"study", studyCommand}, {"lesson", lessonCommand}, {"list", listCommand}};

int dispatch(const Words& words)
{
    const std::string first = words.empty() ? "" : words.front();
    if (first == "--complete") {
        return completeCommand({words.begin() + 1, words.end()});
    }
    if (first == "help" || std::ranges::count(words, "--help") + std::ranges::count(words, "-h") > 0) {
        print(usageText);
        return Success;
    }
    if (first == "--version") {
        print("solverscope " SOLVERSCOPE_VERSION "\n");
        return Success;
    }
    if (const auto command = commands.find(first); command != commands.end()) {
        return command->second({words.begin() + 1, words.end()});
    }
    if (std::error_code error; !first.empty() && first.find_first_of("=./-") == std::string::npos &&
                               !std::filesystem::exists(first, error)) {
        throw InputError(inQuotes(first) + " is neither a command nor a file; did you mean '" +
                         nearest(first, commandNames()) + "'?");
    }
    return windowCommand(words);
}

} // namespace

const char* usage()
{
    return usageText;
}

Words commandNames()
{
    Words names;
    std::ranges::transform(commands, std::back_inserter(names),
                           [](const auto& command) { return command.first; });
    return names;
}

int runCommandLine(const Words& words)
{
    try {
        return dispatch(words);
    } catch (const std::exception& error) {
        std::cerr << "solverscope: " << messageOf(error).toStdString() << '\n';
        return BadInput;
    }
}

} // namespace solverscope
