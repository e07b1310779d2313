#pragma once

#include "app/cli/arguments.h"

namespace solverscope {

class MainWindow;

// Each command declares its options once. Parsing, help, the man page and completion follow from that.

[[nodiscard]] Command windowCommand();
[[nodiscard]] Command runCommand();
[[nodiscard]] Command watchCommand();
[[nodiscard]] Command sweepCommand();
[[nodiscard]] Command suggestCommand();
[[nodiscard]] Command infoCommand();
[[nodiscard]] Command studyCommand();
[[nodiscard]] Command lessonCommand();
[[nodiscard]] Command listCommand();

/// What `run` does with its options, for any document.
[[nodiscard]] int runAndReport(Document document, const Arguments& arguments);
/// Opens the window and calls `prepare` with it. Once it is closed, `conclude` gives the exit code.
[[nodiscard]] int showWindow(const Document& document, const std::string& path,
                             const std::function<void(MainWindow&)>& prepare,
                             const std::function<int()>& conclude);

/// The window's, which has no name, comes first.
[[nodiscard]] const std::vector<Command>& allCommands();
/// The command that the first of the words names, and else the window's.
[[nodiscard]] const Command& commandOf(const Words& words);
[[nodiscard]] Words commandNames();

/// What the last of the words could become, a line for each, for a shell's completion.
[[nodiscard]] std::string completionsOf(const Words& words);
/// The man page, in roff.
[[nodiscard]] std::string manualPage();

/// What FILE and WHAT stand for, a paragraph each.
[[nodiscard]] Words placeholderNotes();

} // namespace solverscope
