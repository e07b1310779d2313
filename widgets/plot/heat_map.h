#pragma once

#include "widgets/plot/figure.h"

#include <span>

namespace solverscope {

/// Values on a regular array of cells that covers `extent`, with x running fastest.
struct HeatMap {
    std::span<const double> values;
    int columns;
    int rows;
    Window extent;

    /// The cell that contains a point; empty outside.
    [[nodiscard]] std::optional<QPoint> cellAt(const QPointF& point) const;
    [[nodiscard]] double at(const QPoint& cell) const
    {
        return values[cell.x() + static_cast<std::size_t>(columns) * cell.y()];
    }

    /// A pixel that covers several cells shows the one of largest magnitude, so that neither a narrow peak
    /// nor a chequerboard averages away. On a scale of decades, the values' logarithms are shown.
    [[nodiscard]] Picture picture(const Viewport& viewport, const ColourScale& scale) const;
};

/// Where a function, whose logarithm `decadesAt` gives, is below each power of ten that the scale spans:
/// bands with lines between them.
[[nodiscard]] Picture bandedPicture(const Viewport& viewport, const ColourScale& scale,
                                    const std::function<double(const QPointF&)>& decadesAt);

/// The extent of cells that are centred on `first`, ..., `last`.
[[nodiscard]] Range cellExtent(double first, double last, int count, double widthIfSingle = 1);

} // namespace solverscope
