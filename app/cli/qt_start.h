#pragma once

#include <array>
#include <string>

namespace solverscope {

/// The `argc` and `argv` that Qt's application classes insist on, without the user's words: Qt would take
/// some of those for its own options.
struct QtArguments {
    std::string name = "solverscope";
    int count = 1;
    std::array<char*, 2> words = {name.data(), nullptr};
};

/// Makes Qt paint without a display, and keeps its chatter about the desktop off standard error.
void useOffscreenPlatform();

/// Throws an `InputError` if no display is named, and makes a display that cannot be opened end the program
/// with a message rather than with an abort.
void requireDisplay();

} // namespace solverscope
