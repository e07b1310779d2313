#pragma once

#include "widgets/figures/field_figure.h"

// Pictures of a field on a mesh. Its values are those at the vertices.
namespace solverscope {

/// A heat map of the domain, with the mesh's edges; where there is room, also its triangles.
[[nodiscard]] Chart meshChart(const DomainFieldPtr& field);
/// The field as a height.
[[nodiscard]] Solid meshSurface(const DomainField& field);

} // namespace solverscope
