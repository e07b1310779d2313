#pragma once

#include "widgets/plot/theme.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace solverscope {

enum class Palette {
    Sequential, ///< Viridis, for magnitudes.
    Diverging,  ///< Blue to red through a neutral zero, for signed fields.
    Warm,       ///< Magma, for factors between 0 and 1.
    Tint,       ///< From the paper towards purple, under other marks.
    Categories, ///< `categoryCount` distinct colours; the first is a neutral one.
};

inline constexpr int categoryCount = 9;

/// A perceptually even run of colours.
class ColourMap {
public:
    [[nodiscard]] static const ColourMap& of(Palette palette, const Theme& theme);

    /// For 0 ≤ t ≤ 1; values outside take the colour of the nearer end, and NaN is a neutral grey.
    [[nodiscard]] QRgb at(double t) const
    {
        return std::isnan(t)
                   ? qRgb(0xA0, 0xA0, 0xA0)
                   : m_colours[std::min(static_cast<int>(std::clamp(t, 0.0, 1.0) * steps), steps - 1)];
    }

private:
    static constexpr int steps = 255;

    ColourMap(std::initializer_list<QRgb> stops);
    explicit ColourMap(const Theme& theme);

    std::array<QRgb, steps> m_colours = {};
};

} // namespace solverscope
