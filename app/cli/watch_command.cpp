#include "app/cli/commands.h"
#include "app/cli/job.h"
#include "app/cli/petsc_plugin.h"
#include "app/cli/qt_start.h"
#include "solvers/guest/guest.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "widgets/views/view_catalogue.h"
#include "workbench/documents/guest_document.h"

#include <fmt/format.h>

#include <algorithm>
#include <fcntl.h>
#include <filesystem>
#include <unistd.h>

namespace solverscope {
namespace {

using Environment = std::map<std::string, std::string>;

/// Makes PETSc load the plug-in. Returns why that cannot be, for the case that no guest turns up.
std::string addPetscPlugin(const Arguments& arguments, Environment& environment)
{
    std::string plugin;
    if (arguments.has("--plugin")) {
        plugin = std::filesystem::absolute(arguments.values("--plugin").back());
        std::ignore = readFileStart(plugin, 1);
    } else {
        try {
            plugin = petscPlugin();
        } catch (const InputError& error) {
            return fmt::format(" The plug-in for PETSc could not be built ({}); set PETSC_DIR and "
                               "PETSC_ARCH, or give --plugin.",
                               error.what());
        }
    }
    environment["PETSC_OPTIONS"] =
        qEnvironmentVariable("PETSC_OPTIONS").toStdString() + " -dll_append \"" + plugin + "\"";
    return {};
}

InputError noGuestIn(int exitCode, const std::string& whyNoPlugin)
{
    return InputError(fmt::format("the program has ended with exit code {} and was no guest: it made no "
                                  "solve with PETSc's KSPSolve, solverscope.h or the Python package.{}",
                                  exitCode, whyNoPlugin));
}

/// Each program of a job appends to the trace, so an older one makes way. It comes back if none is written.
class SetAside {
public:
    explicit SetAside(const std::string& path)
        : m_path(path), m_aside(fmt::format("{}.before-{}", path, getpid()))
    {
        std::error_code absent;
        if (std::filesystem::is_regular_file(m_path, absent)) {
            std::filesystem::rename(m_path, m_aside);
        }
    }
    SetAside(const SetAside&) = delete;
    SetAside& operator=(const SetAside&) = delete;
    ~SetAside()
    {
        if (std::error_code absent; std::filesystem::exists(m_path, absent)) {
            std::filesystem::remove(m_aside, absent);
        } else {
            std::filesystem::rename(m_aside, m_path, absent);
        }
    }

private:
    std::filesystem::path m_path;
    std::filesystem::path m_aside;
};

int recordTrace(const Arguments& arguments)
{
    const std::string path = std::filesystem::absolute(arguments.values("--record").back());
    if (std::error_code ignored;
        std::filesystem::file_size(path, ignored) > 0 && !ignored && !isTrace(readFileStart(path, 64))) {
        throw InputError(path, "this file is no trace, and would be lost; choose another name");
    }
    Environment environment = {
        {"SOLVERSCOPE_SOCKET", ""}, {"SOLVERSCOPE_RECORD", path}, {"SOLVERSCOPE_APPEND", "1"}};
    if (arguments.has("--keep")) {
        environment["SOLVERSCOPE_KEEP"] =
            matchChoice("--keep", arguments.values("--keep").back(), {"all", "failed"});
    }
    if (const std::optional<int> limit = arguments.count("--limit", 1, 1'000'000'000)) {
        environment["SOLVERSCOPE_LIMIT"] = std::to_string(*limit);
    }
    if (!std::filesystem::is_directory(std::filesystem::path(path).parent_path())) {
        throw InputError(path, "cannot write the file: its folder does not exist");
    }
    const std::string whyNoPlugin = addPetscPlugin(arguments, environment);
    const SetAside older(path);
    const int exitCode = Job(arguments.program(), environment, false).await(INFINITY).value();
    if (!std::filesystem::exists(path)) {
        throw noGuestIn(exitCode, whyNoPlugin);
    }
    printAside(fmt::format("Recorded {} in {}",
                           formatBytes(static_cast<double>(std::filesystem::file_size(path))), path));
    return exitCode;
}

/// Starts the job, if there is one, and gives the descriptor on which the guest speaks.
int connectionToGuest(const Arguments& arguments, std::optional<Job>& job)
{
    if (const std::optional<int> given = arguments.count("--descriptor", 3, 1'000'000)) {
        if (fcntl(*given, F_SETFD, FD_CLOEXEC) != 0) {
            throw InputError("--descriptor", "it is not open");
        }
        return *given;
    }
    Environment environment;
    const std::string whyNoPlugin = addPetscPlugin(arguments, environment);
    const PrivateSocket socket;
    environment["SOLVERSCOPE_SOCKET"] = socket.path();
    job.emplace(arguments.program(), environment, arguments.has("--json"));
    const std::optional<int> connection = socket.accept(*job);
    if (!connection) {
        throw noGuestIn(job->await(0).value(), whyNoPlugin);
    }
    return *connection;
}

/// Lets the guest finish, and gives the exit code of its job. One that has failed may well hang, and is not
/// waited for long.
int seeOff(Guest& guest, std::optional<Job>& job)
{
    constexpr double secondsOfGrace = 2;
    const bool hasFailed = !guest.fault().empty();
    guest.release();
    const std::optional<int> exitCode = job ? job->await(hasFailed ? secondsOfGrace : INFINITY) : Success;
    if (!exitCode) {
        printAside(fmt::format("The program is still running, as process {}.", job->process()));
    }
    return exitCode.value_or(NotConverged);
}

int watchProgram(const Arguments& arguments)
{
    constexpr double usualPatience = 60;
    if (arguments.file() || arguments.program().empty() != arguments.has("--descriptor")) {
        throw InputError("watch",
                         "give your program after --, as in: solverscope watch -- mpirun -n 2 ./app");
    }
    const auto isGiven = [&](const CommandOption& option) {
        return option.declared.name != "--pin" && arguments.has(option.declared.name);
    };
    const bool reports = arguments.has("--report") || std::ranges::any_of(runCommand().options, isGiven);
    if (arguments.has("--record") && !arguments.program().empty() && !reports &&
        arguments.assignments().empty()) {
        return recordTrace(arguments);
    }
    if (arguments.has("--record") || arguments.has("--keep") || arguments.has("--limit")) {
        throw InputError("--record", "it goes with --keep, --limit and --plugin, and they with it; settings "
                                     "and exports apply when the trace is opened");
    }
    const double patience =
        arguments.number("--patience", {0.01, 1e9}).value_or(reports ? usualPatience : INFINITY);
    std::ignore = arguments.exports(); // Mistakes are reported before the program starts.
    if (!reports) {
        requireDisplay();
    }
    std::optional<Job> job;
    const auto guest = std::make_shared<Guest>(connectionToGuest(arguments, job), patience);
    hostGuest(guest);
    try {
        Document document = documentOfGuest({}, arguments.assignments());
        checkViews(document);
        if (reports) {
            const int exitCode = runAndReport(document, arguments);
            std::ignore = seeOff(*guest, job);
            return exitCode;
        }
        document.pins = arguments.pinsFor(document);
        document.title = harmless(guest->solve(guest->solveCount()).property("name"));
        return showWindow(document, {}, [](MainWindow&) {}, [&] { return seeOff(*guest, job); });
    } catch (const std::exception&) {
        guest->release();
        throw;
    }
}

} // namespace

Command watchCommand()
{
    std::vector<CommandOption> options = {
        {{"--record", "FILE", "Writes a trace, in the place of a window."}},
        {{"--keep", "WHICH", "Records all solves, or those that have failed."},
         [] { return Words{"all", "failed"}; }},
        {{"--limit", "MB", "The largest size of that trace; 1000 by default."}},
        {{"--plugin", "FILE", "A plug-in for PETSc that you have built yourself."}},
        {{"--descriptor", "N", "The guest is on this open socket, and no program is started."}},
        {{"--patience", "S", "Gives up on a guest that is silent for so long within a solve."}},
        {{"--report", "",
          "Prints what run does, in the place of a window; so do the options below, but for --pin."}}};
    std::ranges::copy(runCommand().options, std::back_inserter(options));
    return {"watch", "[KEY=VALUE ...] -- PROGRAM ...",
            "Runs your own program, and shows its solver in the window.", options, watchProgram};
}

} // namespace solverscope
