#pragma once

#include "solvers/core/anatomy.h"
#include "widgets/figures/field_figure.h"

// Pictures of the coarse levels of a hierarchy.
namespace solverscope {

/// The stencil of each level at the node nearest to that place. Every level must have a scalar grid.
[[nodiscard]] Figure levelStencils(const Hierarchy& levels, const Point& shares);
[[nodiscard]] Table levelStencilTable(const Hierarchy& levels, const Point& shares);

/// A column of P₀ P₁ … that takes `level` to the finest one: that of the coarse unknown which belongs to
/// the fine unknown `near`.
[[nodiscard]] Vector coarseBasisFunction(const Hierarchy& levels, int level, Index near);

/// For each unknown of the finest level, a category that shows how `level` arises from the one above. For a
/// split: 1 if it is kept, 2 if it is dropped there, 0 if it was dropped before. For aggregates: a colour
/// from 1 that differs from those of the neighbouring aggregates, or 0 if it is in none.
[[nodiscard]] std::vector<int> coarseningCategories(const Hierarchy& levels, int level);

} // namespace solverscope
