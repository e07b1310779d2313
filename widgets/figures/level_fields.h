#pragma once

#include "widgets/figures/quantity.h"

// Several errors side by side on one scale: before and after a stage, the parts of a mode, two runs.
namespace solverscope {

struct LevelField {
    QString title;
    SetupPtr setup;
    /// One for each unknown of `level`.
    Vector values;
    int level = 0;
};

struct LevelFields {
    QString caption;
    /// What the values are: "error", "mode".
    QString quantity;
    std::vector<LevelField> all;
};

/// What the error and spectrum views show in place of the current step: a stage of the cycle, or a mode.
[[nodiscard]] std::optional<LevelFields> focusOf(const Scene& scene);

/// On the grid of its level or, if that has none, interpolated to the finest one.
[[nodiscard]] DomainField fieldOf(const LevelField& shown, const QString& name, int component = 0);

[[nodiscard]] Figure fieldsSideBySide(const LevelFields& compared, int component = 0, double slice = 0.5);
/// Without a grid, as curves in one chart.
[[nodiscard]] Figure spectraSideBySide(const LevelFields& compared, int component = 0, int patch = 0);

/// In long form, since the fields may differ in size.
[[nodiscard]] Table fieldTable(const LevelFields& compared, int component = 0);
[[nodiscard]] Table spectrumTable(const LevelFields& compared, int component = 0, int patch = 0);

} // namespace solverscope
