#pragma once

#include <QString>

#include <vector>

namespace solverscope {

/// `low` is drawn at the left or the bottom, and may be the greater number.
struct Range {
    double low = 0;
    double high = 1;

    [[nodiscard]] double span() const { return high - low; }
    [[nodiscard]] double least() const { return std::min(low, high); }
    [[nodiscard]] double greatest() const { return std::max(low, high); }
    [[nodiscard]] double at(double t) const { return low + t * span(); }
    [[nodiscard]] double fractionOf(double value) const { return (value - low) / span(); }
    [[nodiscard]] Range padded(double share) const { return {at(-share), at(1 + share)}; }

    bool operator==(const Range&) const = default;
};

struct Tick {
    double position;
    QString label;
};

struct Axis {
    enum class Scale {
        Linear,
        Whole,   ///< Ticks at whole numbers only.
        Decades, ///< The coordinate is log₁₀ of the quantity, and ticks read 10⁻⁸.
        Radians, ///< Ticks at fractions of π.
        Named,   ///< The ticks in `names`.
        Hidden,
    };

    QString title = {};
    Range range = {};
    Scale scale = Scale::Linear;
    std::vector<Tick> names = {};
};

struct Ticks {
    std::vector<Tick> ticks = {};
    /// A power of ten that the labels leave out, such as "×10⁻⁵"; often empty.
    QString factor = {};
};

/// At most about `room` round ticks within `visible`.
[[nodiscard]] Ticks ticksFor(const Axis& axis, const Range& visible, int room);

/// The least of 1, 1.5, 2, 3, 4, 5, 6, 8 times a power of ten that is at least `value`; 1 if that is not
/// positive.
[[nodiscard]] double roundedUp(double value);

} // namespace solverscope
