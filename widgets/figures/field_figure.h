#pragma once

#include "solvers/domain/domain.h"
#include "solvers/io/table.h"
#include "widgets/plot/solid.h"

// Pictures of one number for each unknown.
namespace solverscope {

struct DomainField {
    /// "error", "residual", ...
    QString name;
    /// One for each point at which the domain is drawn.
    Vector values;
    DomainPtr domain;
    ColourScale colours = {};
    /// For categories, the name of each value.
    QStringList categories = {};

    /// What a node is called.
    QString nodeName = "row";

    /// "error 0.5", or the category's name.
    [[nodiscard]] QString describe(double value) const;
};

using DomainFieldPtr = std::shared_ptr<const DomainField>;

/// The largest finite magnitude.
[[nodiscard]] double largestFinite(const Vector& values);
/// Diverging about zero, up to a round number of at least `largest`.
[[nodiscard]] ColourScale signedScale(const QString& name, double largest);

/// For a coefficient: in decades if it is positive and spans more than two of them.
[[nodiscard]] ColourScale magnitudeScale(const QString& name, const Vector& values);

/// A curve for a 1D grid, dots for a graph, and otherwise a heat map. Of a 3D field, the plane at the share
/// `slice` of z.
[[nodiscard]] Figure flatFigure(const DomainFieldPtr& field, double slice);
/// The values against their numbers.
[[nodiscard]] Figure rowFigure(const DomainFieldPtr& field);
/// Pads the ranges of a chart so that both have one scale, in a frame that is not too narrow.
void useEqualScales(Chart& chart);

/// A 2D field as a height, a 3D grid on three crossing planes, the skin of a volume, or a graph in space.
[[nodiscard]] Solid surfaceOf(const DomainField& field, double slice);
/// The surfaces on which a 3D field is ± `level`.
[[nodiscard]] Solid isosurfacesOf(const DomainField& field, double level);
/// Whether the two above leave nodes out, to stay quick.
[[nodiscard]] bool isThinnedAsSolid(const DomainField& field);

[[nodiscard]] Table tableOf(const DomainField& field);

} // namespace solverscope
