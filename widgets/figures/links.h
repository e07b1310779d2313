#pragma once

#include "widgets/figures/scene.h"
#include "widgets/plot/figure.h"

// What ties a chart to the other views and to the experiment.
namespace solverscope {

/// The part of a chart's plane that the domain covers.
[[nodiscard]] Window domainOf(const Setup& setup, int component = 0);

/// Lets a chart of the problem's own grid or mesh point at unknowns and mark them.
void linkToUnknowns(Chart& chart, const SetupPtr& setup, int component, double slice);
/// The same for a chart of its graph.
void linkToGraph(Chart& chart, const SetupPtr& setup, int component);
/// Lets a chart of a matrix do the same. Row i belongs to the unknown `order[i]`, or i if that is empty.
void linkToUnknowns(Chart& chart, const SparsePtr& matrix, const Ordering& order);

/// Makes a stroke on a chart of the problem's grid or mesh add to a painted starting error.
void offerPainting(Chart& chart, const Setup& setup);

/// Makes a click on a chart of frequencies start from that mode, and marks the mode that the run started
/// from together with those that a grid of twice the mesh width cannot tell from it.
void offerModes(Figure& figure, const Setup& setup);

} // namespace solverscope
