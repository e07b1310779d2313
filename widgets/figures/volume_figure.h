#pragma once

#include "widgets/figures/field_figure.h"
#include "widgets/figures/volume_cuts.h"

// Pictures of a field on a body or a surface in space.
namespace solverscope {

/// The section at the share `slice` of z; of a surface, which has none, the view from above.
[[nodiscard]] Figure volumeSlice(const DomainField& field, double slice);
/// The outside, for a field of categories. If all of that is in one, the cells at the boundary are taken off.
[[nodiscard]] Figure volumeCategories(const DomainField& field);
/// The outside of what lies below the share `slice` of z, with the section on top.
[[nodiscard]] Solid volumeSurface(const DomainField& field, double slice);
[[nodiscard]] Solid volumeIsosurfaces(const DomainField& field, double level);

/// An empty box with equal scales, so much larger than the domain.
[[nodiscard]] Solid boxAround(const Domain& domain, const ColourScale& colours, double margin = 0);
void addSurface(Solid& solid, const ValuedSurface& surface);
/// In the plane of x and the axis `up`, with the nearer triangles last.
[[nodiscard]] Mesh seenFromSide(const ValuedSurface& surface, int up);

} // namespace solverscope
