#pragma once

#include "solvers/core/operator.h"
#include "widgets/figures/field_figure.h"

// All fields of a system in one picture: a displacement as the deformed body, and a velocity as arrows over
// the pressure.
namespace solverscope {

struct SystemState {
    QString title;
    /// `hasShape` must hold for it.
    const Operator* matrix;
    /// One for each unknown.
    Vector values;
};

/// On one scale, which reaches at least `held`. A body in space is seen from the side on which it bends most.
[[nodiscard]] Figure shapesSideBySide(const std::vector<SystemState>& states, const QString& name,
                                      double held = 0);
/// A single one, of which a body in space can be turned.
[[nodiscard]] Figure shapeFigure(const SystemState& state, const QString& name, double held = 0);

} // namespace solverscope
