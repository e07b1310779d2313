#pragma once

#include "widgets/figures/field_figure.h"

// Pictures of a field on the graph of its matrix.
namespace solverscope {

/// The first of each may take a while, as it lays the graph out.
[[nodiscard]] Figure networkFigure(const DomainFieldPtr& field);
[[nodiscard]] Solid networkSolid(const DomainField& field);

} // namespace solverscope
