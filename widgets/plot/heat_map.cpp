#include "widgets/plot/heat_map.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// The cells [first, end) that one pixel shows; empty outside the map.
struct CellRun {
    int first;
    int end;

    bool operator==(const CellRun&) const = default;
};

std::vector<CellRun> cellsOfPixels(const Range& visible, int pixels, const Range& extent, int cells)
{
    const auto cellAt = [&](double pixel) {
        return std::clamp(extent.fractionOf(visible.at(pixel / pixels)) * cells, -1.0, cells + 1.0);
    };
    std::vector<CellRun> runs(pixels);
    for (int p = 0; p < pixels; ++p) {
        // The cells whose centres lie in the pixel, or else the cell that the pixel's centre lies in.
        const auto [from, to] = std::minmax({cellAt(p), cellAt(p + 1)});
        CellRun run{static_cast<int>(std::ceil(from - 0.5)), static_cast<int>(std::ceil(to - 0.5))};
        if (run.first == run.end) {
            run.first = static_cast<int>(std::floor(cellAt(p + 0.5)));
            run.end = run.first + 1;
        }
        runs[p] = {std::clamp(run.first, 0, cells), std::clamp(run.end, 0, cells)};
    }
    return runs;
}

double extremeIn(const HeatMap& map, const CellRun& columns, const CellRun& rows)
{
    double extreme = NAN;
    for (int j = rows.first; j < rows.end; ++j) {
        for (int i = columns.first; i < columns.end; ++i) {
            const double value = map.at({i, j});
            extreme = std::abs(value) > std::abs(extreme) || std::isnan(extreme) ? value : extreme;
        }
    }
    return extreme;
}

/// Any plain grey would be read as a value.
void hatchMissing(const HeatMap& map, const std::vector<CellRun>& across, const std::vector<CellRun>& down,
                  double density, QImage& image)
{
    const int pitch = std::max(4, static_cast<int>(5 * density));
    for (int y = 0; y < image.height(); ++y) {
        for (int x = 0; x < image.width() && down[y].first < down[y].end; ++x) {
            if (across[x].first < across[x].end && std::isnan(extremeIn(map, across[x], down[y]))) {
                image.setPixel(x, y,
                               (x + y) % pitch < pitch / 4 ? qRgb(0xB0, 0xB0, 0xB0) : qRgb(0xFF, 0xFF, 0xFF));
            }
        }
    }
}

} // namespace

std::optional<QPoint> HeatMap::cellAt(const QPointF& point) const
{
    const double i = std::floor(extent.x.fractionOf(point.x()) * columns);
    const double j = std::floor(extent.y.fractionOf(point.y()) * rows);
    if (std::isnan(i + j) || i < 0 || i >= columns || j < 0 || j >= rows) {
        return std::nullopt;
    }
    return QPoint(static_cast<int>(i), static_cast<int>(j));
}

Picture HeatMap::picture(const Viewport& viewport, const ColourScale& scale) const
{
    QImage image(viewport.pixels(), QImage::Format_RGB32);
    const std::vector<CellRun> across = cellsOfPixels(viewport.window.x, image.width(), extent.x, columns);
    const std::vector<CellRun> down =
        cellsOfPixels({viewport.window.y.high, viewport.window.y.low}, image.height(), extent.y, rows);
    const ColourMap& colours = ColourMap::of(scale.palette, viewport.theme);
    const QRgb paper = viewport.theme.colour(Ink::Paper).rgb();
    const auto colourOf = [&](const CellRun& x, const CellRun& y) {
        if (x.first == x.end || y.first == y.end) {
            return paper;
        }
        const bool isOneCell = x.first + 1 == x.end && y.first + 1 == y.end;
        return colours.at(scale.fractionOf(isOneCell ? at({x.first, y.first}) : extremeIn(*this, x, y)));
    };

    for (int y = 0; y < image.height(); ++y) {
        auto* const line = reinterpret_cast<QRgb*>(image.scanLine(y));
        if (y > 0 && down[y] == down[y - 1]) {
            std::copy_n(line - image.width(), image.width(), line);
            continue;
        }
        for (int x = 0; x < image.width(); ++x) {
            line[x] = x > 0 && across[x] == across[x - 1] ? line[x - 1] : colourOf(across[x], down[y]);
        }
    }
    if (viewport.theme.isGreyscale) {
        hatchMissing(*this, across, down, viewport.density, image);
    }
    return {image};
}

Picture bandedPicture(const Viewport& viewport, const ColourScale& scale,
                      const std::function<double(const QPointF&)>& decadesAt)
{
    const int side = viewport.density > 2 ? 1000 : 450;
    QImage image((viewport.density < 2 ? 2 * viewport.pixels() : viewport.pixels()).boundedTo({side, side}),
                 QImage::Format_RGB32);
    const Viewport pixels{viewport.window, image.rect()};
    const ColourMap& colours = ColourMap::of(scale.palette, viewport.theme);
    const double outside = scale.axis.range.greatest() + 1;
    std::vector<double> above(image.width());
    for (int y = 0; y < image.height(); ++y) {
        auto* const row = reinterpret_cast<QRgb*>(image.scanLine(y));
        for (int x = 0; x < image.width(); ++x) {
            const double band =
                std::fmax(std::fmin(std::ceil(decadesAt(pixels.toData(QPointF(x + 0.5, y + 0.5)))), outside),
                          scale.axis.range.least());
            const bool isBorder = (x > 0 && band != above[x - 1]) || (y > 0 && band != above[x]);
            above[x] = band;
            const double share = scale.axis.range.fractionOf(band);
            row[x] = isBorder          ? colours.at(share + 0.5)
                     : band == outside ? viewport.theme.colour(Ink::Paper).rgb()
                                       : colours.at(share);
        }
    }
    return {image.scaled(viewport.pixels(), Qt::IgnoreAspectRatio, Qt::SmoothTransformation)};
}

Range cellExtent(double first, double last, int count, double widthIfSingle)
{
    const double width = count > 1 ? (last - first) / (count - 1) : widthIfSingle;
    return {first - width / 2, last + width / 2};
}

} // namespace solverscope
