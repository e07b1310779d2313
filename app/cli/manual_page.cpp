#include "app/cli/commands.h"
#include "solvers/platform/text.h"

namespace solverscope {
namespace {

constexpr const char* manualHead = R"(.TH SOLVERSCOPE 1 "" "Solverscope )" SOLVERSCOPE_VERSION R"("
.SH NAME
solverscope \- see why an iterative solver converges
.SH SYNOPSIS
.B solverscope
[COMMAND] [FILE] [KEY=VALUE ...] [OPTIONS]
.SH DESCRIPTION
Without a command, opens a window that solves a linear system and shows the error, its Fourier spectrum, the
eigenvalues of the iteration matrix and the sparsity patterns as it goes. The commands need no display.
.B \-\-help
prints a summary of the commands, and
.B \-\-version
the version.
)";

constexpr const char* manualTail = R"(.SH EXIT STATUS
.TP
.B 0
The run converged, or the command succeeded.
.TP
.B 1
The run did not converge, or a lesson's claim does not hold.
.TP
.B 2
Bad input. One message on standard error names the cause.
.SH ENVIRONMENT
.TP
.B OMP_NUM_THREADS
The threads that a large solve uses. Results do not depend on it.
.SH FILES
.TP
.I ~/.config/solverscope/
The window's layout and recent files.
.TP
.I ~/.local/share/solverscope/
Unsaved experiments, kept to be offered back.
.SH EXAMPLES
.nf
solverscope \-\-lesson smoothing \-\-present
solverscope run matrix.mtx method=ilut krylov=bicgstab \-\-json
solverscope run figure.size=column \-\-export convergence=figure.svg
.fi
.SH SEE ALSO
The manual, which is installed in
.IR share/doc/solverscope .
)";

/// As one line of roff.
std::string roffOf(const std::string& text)
{
    return QString::fromStdString(text).replace('-', "\\-").replace('\n', ' ').toStdString();
}

} // namespace

std::string manualPage()
{
    std::string page = manualHead;
    for (const std::string& note : placeholderNotes()) {
        page += ".PP\n" + roffOf(note) + "\n";
    }
    page += ".SH COMMANDS\n";
    for (const Command& command : allCommands()) {
        page += ".SS solverscope " + roffOf(command.name + " " + command.operands) + "\n" +
                roffOf(command.summary) + "\n";
        for (const CommandOption& option : command.options) {
            const auto& [name, value, help] = option.declared;
            page += ".TP\n\\fB" + roffOf(name) + "\\fR " + roffOf(value) + "\n" + roffOf(help) + "\n";
        }
    }
    return page + manualTail;
}

} // namespace solverscope
