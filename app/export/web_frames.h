#pragma once

#include "app/export/source.h"
#include "solvers/io/json.h"
#include "solvers/platform/folder.h"
#include "workbench/lesson/goal.h"
#include "workbench/study/slider.h"

namespace solverscope {

/// What a reader can go through on one page.
struct Reel {
    /// Its focus names the views.
    Document document;
    /// The most steps that are drawn of the document's own run, unless figure.frames says.
    int mostSteps;
    std::vector<Slider> sliders = slidersOf(document);
    std::optional<Goal> goal = {};
    /// A further panel for each position of the sliders, before the views. May be empty.
    std::function<Panel(const Experiment&)> overview = {};
};

/// Runs it for each position of the sliders and adds the pictures to the site. Returns the data that
/// player.js reads.
[[nodiscard]] Json addReel(const Reel& reel, FolderContent& site);

/// The views of the document's first step, as `addPanel` describes them. Nothing is run.
[[nodiscard]] Json addStartOf(const Document& document, FolderContent& site);

} // namespace solverscope
