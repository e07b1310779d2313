#pragma once

#include "app/export/source.h"

namespace solverscope {

/// One file to write, or for "web" a folder. The ending of the path decides the format.
struct Export {
    /// "all", the names of views with commas between them, "report", "web", "matrix", "rhs", "solution",
    /// "system" (A and b) or "fields".
    std::string what;
    std::string path;
    /// Whether it shows every step rather than one. MP4 and GIF always do.
    bool isAnimation = false;

    /// All that `what` can be, but for lists.
    [[nodiscard]] static std::vector<std::string> names();
    /// From "WHAT=PATH". Throws an `InputError` for anything that could not be written.
    [[nodiscard]] static Export parse(std::string_view word, bool isAnimation = false);
    void check() const;
    /// The endings that `what` can be written with: ".png", ….
    [[nodiscard]] std::vector<std::string> endings() const;

    /// Painting needs a QGuiApplication, though no display.
    [[nodiscard]] bool isPicture() const;
    /// The views whose analyses it needs, as `what` names them; empty for none.
    [[nodiscard]] std::string analysedViews() const;
    /// For a file dialog: "PNG picture (*.png)", ….
    [[nodiscard]] QStringList filters() const;
};

/// May be called on any thread.
void writeExport(const ExportSource& source, const Export& target);

} // namespace solverscope
