#pragma once

#include "widgets/plot/sheet.h"
#include "widgets/views/view.h"

namespace solverscope {

/// One file to write. The ending of the path decides the format.
struct Export {
    /// A view's name, "all", "matrix", "rhs", "solution", "system" (A and b) or "fields".
    std::string what;
    std::string path;

    /// From "WHAT=PATH". Throws an `InputError` for anything that could not be written.
    [[nodiscard]] static Export parse(std::string_view word);
    void check() const;
    /// Those that `what` can be written with: ".png", ….
    [[nodiscard]] std::vector<std::string> endings() const;

    /// Painting needs a QGuiApplication, though no display.
    [[nodiscard]] bool isPicture() const;
    [[nodiscard]] bool needsEigenvalues() const;
};

/// What is exported from: a scene, and how it is being looked at.
struct ExportSource {
    Scene scene;
    ViewSettings settings = {};
    /// The views that "all" stands for; the standard ones if empty.
    std::vector<std::string> board = {};
    std::map<std::string, Framing> framings = {};
};

/// Calls `use` with the sheet for a view or for "all". The sheet is valid only during that call.
void withSheet(const ExportSource& source, const std::string& what,
               const std::function<void(const Sheet&)>& use);

/// May be called on any thread.
void writeExport(const ExportSource& source, const Export& target);

} // namespace solverscope
