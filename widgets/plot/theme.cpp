#include "widgets/plot/theme.h"

#include <array>

namespace solverscope {

QColor Theme::colour(Ink ink, double opacity) const
{
    constexpr std::array<QRgb, 10> light = {0x1F2630, 0x66707D, 0xE2E6EB, 0xFFFFFF, 0x0072B2,
                                            0xD55E00, 0x009E73, 0xCC79A7, 0x56B4E9, 0xE69F00};
    constexpr std::array<QRgb, 10> dark = {0xE6EAF0, 0x98A2B0, 0x343B46, 0x1E232B, 0x56B4E9,
                                           0xF58A3C, 0x2BC79B, 0xE09AC1, 0xA9DBF7, 0xF0C24B};
    constexpr std::array<QRgb, 10> grey = {0x000000, 0x606060, 0xE4E4E4, 0xFFFFFF, 0x1A1A1A,
                                           0x777777, 0x444444, 0x8C8C8C, 0xC4C4C4, 0xA4A4A4};
    const auto& hues = isDark ? dark : light;
    QColor colour((isGreyscale ? grey : hues).at(static_cast<std::size_t>(ink)));
    colour.setAlphaF(static_cast<float>(opacity));
    return colour;
}

QColor Theme::window() const
{
    return isDark ? QColor(0x14181E) : QColor(0xF1F3F6);
}

QFont Theme::font(int sizeChange, QFont::Weight weight) const
{
    QFont font;
    font.setFamilies({"Inter", "DejaVu Sans"});
    font.setStyleHint(QFont::SansSerif);
    font.setPixelSize(fontSize + sizeChange);
    font.setWeight(weight);
    // Widths then do not depend on the device, so a layout holds on screen and on paper.
    font.setHintingPreference(QFont::PreferVerticalHinting);
    font.setStyleStrategy(QFont::NoSubpixelAntialias);
    return font;
}

} // namespace solverscope
