#pragma once

#include "widgets/plot/figure.h"

class QPainter;

namespace solverscope {

class SolidRenderer;

struct PaintOptions {
    Theme theme = {};
    Framing framing = {};
    /// Image pixels for each device-independent one.
    double density = 1;
    /// Without one, a solid is painted as polygons.
    SolidRenderer* renderer = nullptr;
    /// Where the frame of a single chart goes, to line up with its neighbours; within `roomForFrame`.
    std::optional<QRectF> frame = {};
};

/// For a figure of one chart: what is left of `area` by the texts, the labels and the colour bar.
[[nodiscard]] QRectF roomForFrame(const Figure& figure, const QRectF& area, const PaintOptions& options);

/// Lays the figure out within `area` and paints it. Returns where each chart, or the solid, went.
std::vector<Viewport> paintFigure(QPainter& painter, const Figure& figure, const QRectF& area,
                                  const PaintOptions& options);

} // namespace solverscope
