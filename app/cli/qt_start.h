#pragma once

#include "widgets/plot/shaped_text.h"

#include <array>
#include <memory>
#include <string>

class QGuiApplication;

namespace solverscope {

/// The `argc` and `argv` that Qt's application classes insist on, without the user's words: Qt would take
/// some of those for its own options.
struct QtArguments {
    std::string name = "solverscope";
    int count = 1;
    std::array<char*, 2> words = {name.data(), nullptr};
};

/// While it lives, Qt can paint figures, without a display.
class OffscreenPainting {
public:
    OffscreenPainting();
    ~OffscreenPainting();

private:
    QtArguments m_arguments;
    std::unique_ptr<QGuiApplication> m_application;
    TextMemory m_texts;
};

/// Throws an `InputError` if no display is named, and makes a display that cannot be opened end the program
/// with a message rather than with an abort.
void requireDisplay();
/// Those of the archive that needs no installing. Call it once the application exists.
void addBundledFonts();

} // namespace solverscope
