#include "widgets/figures/pattern_layers.h"

#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// The colours nearest to zero could not be told from an empty place, so the scale leaves them out.
constexpr double unusedCentre = 0.25;

std::pair<Index, Index> visibleIndices(const Range& range, Index size)
{
    const auto clamped = [&](double index) {
        return static_cast<Index>(std::clamp(index, 0.0, static_cast<double>(size)));
    };
    const Index first = clamped(std::floor(range.least() - 0.5));
    return {first, clamped(std::ceil(range.greatest() - 0.5)) - first};
}

/// The pixels [first, end) of each bin along one direction; `pixelOf` maps an edge between entries.
template <class PixelOf>
std::vector<std::pair<int, int>> pixelsOfBins(int bins, Index first, Index count, int pixels, int least,
                                              const PixelOf& pixelOf)
{
    const auto edge = [&](int bin) {
        const double index = static_cast<double>(first) + static_cast<double>(count) * bin / bins;
        return static_cast<int>(std::lround(std::clamp(pixelOf(index + 0.5), -1e6, 1e6)));
    };
    std::vector<std::pair<int, int>> spans(bins);
    for (int bin = 0; bin < bins; ++bin) {
        const int missing = std::max(0, least - (edge(bin + 1) - edge(bin)));
        spans[bin] = {std::clamp(edge(bin) - missing / 2, 0, pixels),
                      std::clamp(edge(bin + 1) + (missing + 1) / 2, 0, pixels)};
    }
    return spans;
}

} // namespace

ColourScale PatternColours::scale() const
{
    const QString top = numberText(largest, 2);
    const QString bottom = numberText(largest * std::pow(10.0, -decades), 2);
    return {Palette::Diverging,
            {"value, logarithmic",
             {-1, 1},
             Axis::Scale::Named,
             {{-1, "−" + top}, {-unusedCentre, "−" + bottom}, {unusedCentre, bottom}, {1, top}}}};
}

QColor PatternColours::of(const PatternBin& bin, const Theme& theme) const
{
    if (!byValue) {
        return theme.colour(2 * bin.fill >= bin.entries ? fillInk : entryInk);
    }
    const double size = std::clamp(1 + std::log10(std::abs(bin.extreme) / largest) / decades, 0.0, 1.0);
    const double position = std::copysign(unusedCentre + (1 - unusedCentre) * size, bin.extreme);
    return ColourMap::of(Palette::Diverging, theme).at(bin.extreme == 0 ? NAN : (1 + position) / 2);
}

MatrixWindow visiblePart(const SparseMatrix& matrix, const Window& window)
{
    const auto [firstRow, rows] = visibleIndices(window.y, matrix.rows());
    const auto [firstColumn, columns] = visibleIndices(window.x, matrix.cols());
    return {firstRow, rows, firstColumn, columns};
}

Cells entryCells(const SparseMatrix& matrix, const SparseMatrix* original, const PatternColours& colours,
                 const Viewport& viewport)
{
    const MatrixWindow part = visiblePart(matrix, viewport.window);
    const double pixelsPerEntry = viewport.frame.width() / std::abs(viewport.window.x.span());
    const double side = std::max(0.92, 0.7 / pixelsPerEntry);
    Cells layer;
    for (Index i = part.firstRow; i < part.firstRow + part.rows; ++i) {
        const SparseRow row = rowOf(matrix, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            const int j = row.columns[k];
            if (j < part.firstColumn || j >= part.firstColumn + part.columns) {
                continue;
            }
            const PatternBin bin{1, original != nullptr && !isStored(*original, i, j) ? 1 : 0, row.values[k]};
            const QPointF corner(j + 1 - side / 2, static_cast<double>(i + 1) - side / 2);
            layer.cells.push_back(
                {QRectF(corner, QSizeF(side, side)), colours.of(bin, viewport.theme),
                 pixelsPerEntry < 16 ? "" : numberText(row.values[k], pixelsPerEntry < 60 ? 2 : 4)});
        }
    }
    return layer;
}

Picture binnedPicture(const BinnedPattern& pattern, const PatternColours& colours, const Viewport& viewport)
{
    QImage image(viewport.pixels(), QImage::Format_RGB32);
    image.fill(viewport.theme.colour(Ink::Paper));
    const MatrixWindow& part = pattern.window;
    const auto least = static_cast<int>(std::min(std::ceil(viewport.density), 3.0));
    const auto across =
        pixelsOfBins(pattern.columns, part.firstColumn, part.columns, image.width(), least,
                     [&](double x) { return viewport.window.x.fractionOf(x) * image.width(); });
    const auto down =
        pixelsOfBins(pattern.rows, part.firstRow, part.rows, image.height(), least,
                     [&](double y) { return (1 - viewport.window.y.fractionOf(y)) * image.height(); });
    for (int i = 0; i < pattern.rows; ++i) {
        for (int j = 0; j < pattern.columns; ++j) {
            if (const PatternBin& bin = pattern.at(i, j); bin.entries > 0) {
                const QRgb colour = colours.of(bin, viewport.theme).rgb();
                for (int y = down[i].first; y < down[i].second; ++y) {
                    auto* const line = reinterpret_cast<QRgb*>(image.scanLine(y));
                    std::fill(line + across[j].first, line + across[j].second, colour);
                }
            }
        }
    }
    return {image};
}

} // namespace solverscope
