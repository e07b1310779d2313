#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace solverscope {

/// Where one number stands in its line, and how it is read.
struct FortranField {
    std::size_t start = 0;
    std::size_t width = 0;
    /// The digits after the point that is implied if the field has none.
    int decimals = 0;
    /// With kP, a field that has no exponent is divided by 10ᵏ. Not so under G, which writes such a field
    /// unscaled.
    int scale = 0;
    bool isFixedPoint = false;
};

using FortranLine = std::vector<FortranField>;

/// A format such as (1P,3(E24.15,2X)): I, F, E, ES, EN, D and G, with repeats, groups, P, X, T, TR, TL and
/// slashes.
class FortranFormat {
public:
    /// Empty if it is malformed, reads no number, or is absurdly long.
    [[nodiscard]] static std::optional<FortranFormat> parse(std::string_view text);

    /// The fields of line k, counted from 0. Once the format is used up, Fortran goes back to its last group.
    [[nodiscard]] const FortranLine& line(std::size_t k) const;

private:
    std::vector<FortranLine> m_first;
    std::vector<FortranLine> m_later;
};

/// As Fortran reads it, which drops the letter of an exponent with three digits: 0.1-100. The point is
/// implied only if `impliesPoint`.
[[nodiscard]] std::optional<double> parseFortranNumber(std::string_view text, const FortranField& field,
                                                       bool impliesPoint);

} // namespace solverscope
