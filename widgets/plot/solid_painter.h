#pragma once

#include "widgets/plot/solid.h"

class QPainter;

namespace solverscope {

class SolidRenderer;

/// Paints the box with its axes, and the triangles: with `renderer` if there is one and it works, and
/// otherwise as polygons from back to front, which needs no display and stays vector art in SVG and PDF.
void paintSolid(QPainter& painter, const std::shared_ptr<const Solid>& solid, const Projection& projection,
                SolidRenderer* renderer);

/// The position and value of the frontmost vertex near a device point; empty if there is none.
[[nodiscard]] QString readOutSolid(const Solid& solid, const Projection& projection, const QPointF& cursor);

} // namespace solverscope
