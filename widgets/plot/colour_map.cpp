#include "widgets/plot/colour_map.h"

#include <vtkColorTransferFunction.h>
#include <vtkNew.h>

#include <algorithm>
#include <cmath>

namespace solverscope {

ColourMap::ColourMap(std::initializer_list<QRgb> stops)
{
    const vtkNew<vtkColorTransferFunction> function;
    function->SetColorSpaceToLab();
    double position = 0;
    for (const QColor stop : stops) {
        function->AddRGBPoint(position++, stop.redF(), stop.greenF(), stop.blueF());
    }
    for (int k = 0; k < steps; ++k) {
        const unsigned char* rgb = function->MapValue((position - 1) * k / (steps - 1));
        m_colours.at(k) = qRgb(rgb[0], rgb[1], rgb[2]);
    }
}

ColourMap::ColourMap(const Theme& theme)
{
    constexpr std::array<Ink, categoryCount> inks = {Ink::Faint,  Ink::Orange, Ink::Sky,
                                                     Ink::Green,  Ink::Yellow, Ink::Blue,
                                                     Ink::Purple, Ink::Muted,  Ink::Text};
    for (int k = 0; k < steps; ++k) {
        m_colours.at(k) = theme.colour(inks.at(k * categoryCount / steps)).rgb();
    }
}

const ColourMap& ColourMap::of(Palette palette, const Theme& theme)
{
    // Viridis and magma are by van der Walt and Smith (2015); the light diverging map is Brewer's RdBu.
    static const ColourMap viridis = {0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C,
                                      0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725};
    static const ColourMap magma = {0x000004, 0x1D1147, 0x51127C, 0x832681, 0xB73779,
                                    0xE75263, 0xFC8961, 0xFEC488, 0xFCFDBF};
    static const ColourMap lightDiverging = {0x16508F, 0x3C8ABE, 0x92C5DE, 0xD1E5F0, 0xF7F7F7,
                                             0xFDDBC7, 0xF4A582, 0xD05548, 0x991027};
    static const ColourMap darkDiverging = {0xA8D8FF, 0x69B0E8, 0x4A88BE, 0x4A6888, 0x50555F,
                                            0x86594A, 0xB96A45, 0xE58F66, 0xFFC6A4};
    static const ColourMap lightTint = {0xFAF3FA, 0xD9B3DC, 0xA866B4};
    static const ColourMap darkTint = {0x2B2635, 0x5C4070, 0x9A66B0};
    static const ColourMap lightCategories(Theme{.isDark = false});
    static const ColourMap darkCategories(Theme{.isDark = true});
    if (theme.isGreyscale) {
        // Lightness alone carries the value, so a signed field runs through a middle grey to black. Its
        // lowest value must not look like bare paper.
        static const ColourMap signedGreys = {0xE2E2E2, 0x8A8A8A, 0x0A0A0A};
        if (palette == Palette::Diverging) {
            return signedGreys;
        }
        static const ColourMap greys = {0xFAFAFA, 0x0A0A0A};
        static const ColourMap greyCategories(Theme{.isGreyscale = true});
        static const ColourMap greyTint = {0xF4F4F4, 0x8A8A8A};
        return palette == Palette::Categories ? greyCategories : palette == Palette::Tint ? greyTint : greys;
    }
    if (palette == Palette::Tint) {
        return theme.isDark ? darkTint : lightTint;
    }
    if (palette == Palette::Categories) {
        return theme.isDark ? darkCategories : lightCategories;
    }
    if (palette == Palette::Diverging) {
        return theme.isDark ? darkDiverging : lightDiverging;
    }
    return palette == Palette::Sequential ? viridis : magma;
}

} // namespace solverscope
