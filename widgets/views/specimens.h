#pragma once

#include "widgets/views/quantity.h"

// Several errors side by side on one scale: before and after a stage, the parts of a mode, two runs.
namespace solverscope {

struct Specimen {
    QString title;
    SetupPtr setup;
    /// One for each unknown of `level`.
    Vector values;
    int level = 0;
};

struct Specimens {
    QString caption;
    /// What the values are: "error", "mode".
    QString quantity;
    std::vector<Specimen> all;
};

/// What the error and spectrum views show in place of the current step: a stage of the cycle, or a mode.
[[nodiscard]] std::optional<Specimens> focusOf(const Scene& scene);

/// On the grid of its level or, if that has none, interpolated to the finest one.
[[nodiscard]] GridField fieldOf(const Specimen& specimen, const QString& name, int component = 0);

[[nodiscard]] Figure fieldsSideBySide(const Specimens& specimens, int component = 0, double slice = 0.5);
/// Every specimen's set-up must have a spectrum.
[[nodiscard]] Figure spectraSideBySide(const Specimens& specimens, int component = 0, int patch = 0);

/// In long form, since the specimens may differ in size.
[[nodiscard]] Table fieldTable(const Specimens& specimens, int component = 0);
[[nodiscard]] Table spectrumTable(const Specimens& specimens, int component = 0, int patch = 0);

} // namespace solverscope
