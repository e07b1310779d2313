#pragma once

#include "solvers/experiment/experiment.h"

#include <complex>

namespace solverscope {

/// The newest version of the experiment file, and the one that is written.
inline constexpr int experimentFormatVersion = 2;

/// What the views are set to show, by key ("view.error.show"), and how figures are styled ("figure.width").
/// The views declare and check these.
using ViewSettings = std::map<std::string, std::string>;

/// The values that `all` gives to the parameters whose keys begin with `prefix`, or else their defaults.
[[nodiscard]] Settings settingsUnder(const std::string& prefix, const std::vector<Parameter>& parameters,
                                     const ViewSettings& all);

/// Where in a run a figure or a step of a lesson looks.
struct Focus {
    static constexpr std::size_t framingSize = 9;

    /// Empty for the usual ones.
    std::vector<std::string> views = {};
    /// Empty to let the run go on.
    std::optional<int> step = {};
    /// The stage of the step after that, counted from 1.
    std::optional<int> stage = {};
    /// The eigenvalue whose mode is shown.
    std::optional<std::complex<double>> mode = {};
    /// The zoom and the camera, by view; see `Framing`.
    std::map<std::string, std::vector<double>> framings = {};

    bool operator==(const Focus&) const = default;
};

/// What an experiment file holds.
struct Document {
    Experiment experiment = {};
    ViewSettings views = {};
    /// Optional; it names an example in the menu and the experiment in the title bar.
    std::string title = {};
    /// The runs that are kept for comparison.
    std::vector<Experiment> pins = {};
    Focus focus = {};

    /// Keys that begin with `view.` or `figure.` go to the views and the others to the experiment.
    [[nodiscard]] Document with(const Assignments& assignments) const;
    bool operator==(const Document&) const = default;
};

/// The experiment with its relative paths taken from the folder of the file `path`.
[[nodiscard]] Experiment withPathsFrom(const Experiment& experiment, const std::string& path);

/// Relative paths are taken from the folder of `path`, which also names the text in messages.
[[nodiscard]] Document parseDocument(std::string_view json, const std::string& path);
/// Every setting is written, so that a later change of a default cannot change the experiment. Paths inside
/// the folder of `path` are made relative to it, so that the folder can be moved. For a figure it is in
/// ASCII, and has digests of its files.
[[nodiscard]] std::string toJson(const Document& document, const std::string& path, bool isForFigure = false,
                                 bool carriesFiles = false);

/// Whether the file holds an experiment rather than a matrix.
[[nodiscard]] bool isExperimentFile(const std::string& path);
[[nodiscard]] bool isFigureFile(const std::string& path);
/// Opens an experiment file or an exported figure, or makes an experiment for a matrix, a mesh, a geometry or
/// a trace, and applies `changes`. The content decides which kind of file it is.
[[nodiscard]] Document openDocument(const std::string& path, Assignments changes = {});
/// Empty unless `path` is a figure, and files that it was made from have changed.
[[nodiscard]] std::string warningOnFigure(const std::string& path);
void saveDocument(const Document& document, const std::string& path);

/// The `solverscope run` line that repeats the document, quoted for a POSIX shell.
[[nodiscard]] std::string commandFor(const Document& document);

/// The words that give this experiment on the command line, where a problem may bring a solver of its own.
[[nodiscard]] Assignments wordsFor(const Experiment& experiment);

/// `change` with what else it takes for it to mean the same when it is appended to a command line that gave
/// `experiment`.
[[nodiscard]] Assignments appendable(const Experiment& experiment, Assignments change);

enum class Rescue { Yes, No };

/// Applies `assignments`. If they change the problem and name no method, that problem's usual solver replaces
/// the default one, or one that needs a grid which the problem lacks. Settings of the method that fit the
/// present one keep it.
[[nodiscard]] Document withSuitableSolver(const Document& document, const Assignments& assignments,
                                          Rescue rescue = Rescue::Yes);

} // namespace solverscope
