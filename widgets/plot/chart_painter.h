#pragma once

#include "widgets/plot/figure.h"

#include <QMarginsF>

class QPainter;

namespace solverscope {

/// The room that a chart's ticks, labels and titles need around a frame of about the given size.
[[nodiscard]] QMarginsF marginsOf(const Chart& chart, const Window& window, const QSizeF& frame,
                                  const Theme& theme);

/// Draws the layers, and the axes around `viewport.frame`.
void paintChart(QPainter& painter, const Chart& chart, const Viewport& viewport);

/// The width of a colour bar with its labels.
[[nodiscard]] double colourBarWidth(const ColourScale& scale, double height, const Theme& theme);
void paintColourBar(QPainter& painter, const ColourScale& scale, const QPointF& topLeft, double height,
                    const Theme& theme);

/// The same for a bar that lies under the charts, with its title to the left.
[[nodiscard]] double colourBarHeight(const Theme& theme);
void paintColourBarBelow(QPainter& painter, const ColourScale& scale, const QPointF& topLeft, double width,
                         const Theme& theme);

} // namespace solverscope
