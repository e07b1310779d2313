#pragma once

#include "widgets/plot/figure.h"

#include <array>
#include <span>

namespace solverscope {

/// Coloured dots with links between them, in any number.
struct Scatter {
    struct Dot {
        /// On the device.
        QPointF place;
        /// Greater is nearer to the eye.
        double depth;
        double value;
    };

    std::vector<Dot> dots = {};
    std::span<const std::array<int, 2>> links = {};
    /// The usual distance between two neighbours, on the device.
    double spacing = 1;
    bool hasDepth = false;
    /// The share of the spacing that is usually free round a dot.
    double clearance = 0.4;

    /// Where dots are too close to be told apart they fill the area, and a pixel shows the largest magnitude
    /// behind it.
    [[nodiscard]] Picture picture(const Viewport& viewport, const ColourScale& scale) const;
};

} // namespace solverscope
