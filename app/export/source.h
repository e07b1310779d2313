#pragma once

#include "widgets/plot/sheet.h"
#include "widgets/views/view.h"

namespace solverscope {

/// What is exported from: a scene, and how it is being looked at.
struct ExportSource {
    Scene scene;
    ViewSettings settings = {};
    /// The views that "all" stands for; the standard ones if empty.
    std::vector<std::string> board = {};
    std::map<std::string, Framing> framings = {};
    /// For the pins of the scene that are still being run.
    std::vector<Experiment> pins = {};

    /// `what` is "all", or the names of views with commas between them.
    [[nodiscard]] std::vector<std::string> viewsMeantBy(const std::string& what) const;
    /// The document that brings those views back as they are now.
    [[nodiscard]] Document documentFor(const std::string& what) const;
};

/// Runs the document to its end, and looks where its focus says. It has no eigenvalues and no prediction yet.
/// `atEnd` receives the scene of the last step.
[[nodiscard]] ExportSource sourceOf(const Document& document, const SetupPtr& setup, Scene* atEnd = nullptr);
/// Adds what those views need and the scene lacks, which may take long.
void completeFor(const std::string& what, ExportSource& source);
/// Completes it likewise where that takes a few seconds at most, for a scene that the window has not finished
/// with. Its pins, and eigenvalues that are asked for by name, are finished however long that takes.
[[nodiscard]] ExportSource completedIfQuick(const std::string& what, ExportSource source);

/// Calls `use` with the sheet for `what`, in the style of the settings. The sheet is valid only during that
/// call.
void withSheet(const ExportSource& source, const std::string& what,
               const std::function<void(const Sheet&)>& use);

/// The file `path`, as PNG, SVG or PDF. The first two carry `documentFor(what)`.
[[nodiscard]] std::string pictureOf(const ExportSource& source, const std::string& what,
                                    const std::string& path);

/// Embeds the document in the bytes of a PNG or an SVG file.
[[nodiscard]] std::string withExperiment(std::string picture, const Document& document,
                                         const std::string& path);

} // namespace solverscope
