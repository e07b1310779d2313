#pragma once

#include "app/cli/arguments.h"

// Each command takes the words after its name, returns the exit code and throws `InputError` for bad input.
namespace solverscope {

[[nodiscard]] int windowCommand(const Words& words);
[[nodiscard]] int runCommand(const Words& words);
[[nodiscard]] int sweepCommand(const Words& words);
[[nodiscard]] int suggestCommand(const Words& words);
[[nodiscard]] int infoCommand(const Words& words);
[[nodiscard]] int studyCommand(const Words& words);
[[nodiscard]] int listCommand(const Words& words);

[[nodiscard]] int lessonCommand(const Words& words);
/// Prints what the last of the words could become, for a shell's completion.
[[nodiscard]] int completeCommand(const Words& words);

[[nodiscard]] const char* usage();
[[nodiscard]] Words commandNames();

} // namespace solverscope
