#include "widgets/plot/scatter.h"

#include "widgets/plot/painting.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace solverscope {
namespace {

/// Finds the dot that each pixel shows.
class DotRaster {
public:
    explicit DotRaster(const QSize& size)
        : m_size(size), m_owners(static_cast<std::size_t>(size.width()) * size.height(), -1),
          m_ranks(m_owners.size(), -std::numeric_limits<double>::infinity())
    {
    }

    /// The highest rank wins or, without one, the nearest dot.
    void add(int dot, const QPointF& centre, double radius, std::optional<double> rank)
    {
        const bool isInSight = centre.x() > -radius && centre.y() > -radius &&
                               centre.x() < m_size.width() + radius && centre.y() < m_size.height() + radius;
        if (!isInSight) {
            return;
        }
        const int right = std::min(m_size.width() - 1, static_cast<int>(centre.x() + radius - 0.5));
        const int bottom = std::min(m_size.height() - 1, static_cast<int>(centre.y() + radius - 0.5));
        for (int y = std::max(0, qRound(centre.y() - radius)); y <= bottom; ++y) {
            for (int x = std::max(0, qRound(centre.x() - radius)); x <= right; ++x) {
                const QPointF offset = QPointF(x + 0.5, y + 0.5) - centre;
                const double square = QPointF::dotProduct(offset, offset);
                if (const std::size_t pixel = indexOf(x, y);
                    square <= radius * radius && rank.value_or(-square) > m_ranks[pixel]) {
                    m_ranks[pixel] = rank.value_or(-square);
                    m_owners[pixel] = dot;
                }
            }
        }
    }

    /// −1 for none.
    [[nodiscard]] int ownerOf(int x, int y) const
    {
        return x >= 0 && y >= 0 && x < m_size.width() && y < m_size.height() ? m_owners[indexOf(x, y)] : -1;
    }

    /// Gives the pixels of each gap in a row or a column, up to so many, to the dots at its ends.
    void closeGaps(int widest)
    {
        for (int y = 0; y < m_size.height(); ++y) {
            closeAlong(indexOf(0, y), 1, m_size.width(), widest);
        }
        for (int x = 0; x < m_size.width(); ++x) {
            closeAlong(indexOf(x, 0), m_size.width(), m_size.height(), widest);
        }
    }

    [[nodiscard]] bool isNearDot(int x, int y, int distance) const
    {
        return std::max({ownerOf(x - distance, y), ownerOf(x + distance, y), ownerOf(x, y - distance),
                         ownerOf(x, y + distance)}) >= 0;
    }

private:
    void closeAlong(std::size_t first, std::size_t stride, int count, int widest)
    {
        const auto owner = [&](int k) -> int& { return m_owners[first + k * stride]; };
        for (int k = 0, last = -1; k < count; ++k) {
            if (owner(k) >= 0) {
                for (int gap = last + 1; last >= 0 && k - last <= widest + 1 && gap < k; ++gap) {
                    owner(gap) = owner(2 * gap < last + k ? last : k);
                }
                last = k;
            }
        }
    }

    [[nodiscard]] std::size_t indexOf(int x, int y) const
    {
        return x + static_cast<std::size_t>(y) * m_size.width();
    }

    QSize m_size;
    std::vector<int> m_owners;
    std::vector<double> m_ranks;
};

/// Those in view, unless they are so many that they would only grey the picture.
QList<QLineF> visibleLinks(const Scatter& scatter, const QRectF& frame)
{
    constexpr qsizetype most = 20'000;
    QList<QLineF> lines;
    for (const auto& [from, to] : scatter.links) {
        const QLineF line(scatter.dots[from].place, scatter.dots[to].place);
        if (frame.contains(line.p1()) && frame.contains(line.p2())) {
            lines << line;
        } else if (frame.contains(line.p1()) || frame.contains(line.p2())) {
            for (const QPolygonF& piece : clippedPieces(segment(line.p1(), line.p2()), frame)) {
                lines << QLineF(piece.front(), piece.back());
            }
        }
        if (lines.size() > most) {
            return {};
        }
    }
    return lines;
}

/// A rim keeps a value of zero from vanishing in the paper.
void paintDots(const std::vector<Scatter::Dot>& dots, const DotRaster& raster, const ColourScale& scale,
               const Theme& theme, int rimWidth, QImage& image)
{
    const ColourMap& colours = ColourMap::of(scale.palette, theme);
    const QRgb rim = theme.colour(Ink::Muted).rgb();
    for (int y = 0; y < image.height(); ++y) {
        auto* const row = reinterpret_cast<QRgb*>(image.scanLine(y));
        for (int x = 0; x < image.width(); ++x) {
            if (const int owner = raster.ownerOf(x, y); owner >= 0) {
                row[x] = colours.at(scale.fractionOf(dots[owner].value));
            } else if (raster.isNearDot(x, y, rimWidth)) {
                row[x] = rim;
            }
        }
    }
}

} // namespace

Picture Scatter::picture(const Viewport& viewport, const ColourScale& scale) const
{
    const QSize pixels = viewport.pixels();
    // Dots have no soft edges, so a small picture is painted at twice its size.
    const int fineness =
        viewport.density < 2 && pixels.width() * pixels.height() < 300'000 && dots.size() < 50'000 ? 2 : 1;
    const double factor = fineness * viewport.density;
    const QList<QLineF> lines = visibleLinks(*this, viewport.frame);
    const bool isSparse = links.size() < 8 * dots.size() / 5;
    const double leastSpacing = clearance < 0.7 ? 9 : 6;
    const bool isRoomy = (links.empty() || !lines.empty()) && (isSparse || spacing >= leastSpacing);
    const double radius = factor * (isRoomy ? std::clamp(std::clamp(0.5 * clearance, 0.17, 0.42) * spacing,
                                                         isSparse ? 1.3 : 1.7, 11.0)
                                            : std::max(0.8 * spacing, 0.72 / factor));

    QImage image(fineness * pixels, QImage::Format_RGB32);
    image.fill(viewport.theme.colour(Ink::Paper));
    {
        QPainter painter(&image);
        painter.setRenderHint(QPainter::Antialiasing, fineness == 1 && lines.size() < 5000);
        painter.scale(factor, factor);
        painter.translate(-viewport.frame.topLeft());
        painter.setPen(penOf(viewport.theme.colour(Ink::Muted, isSparse                         ? 0.8
                                                               : links.size() < 4 * dots.size() ? 0.55
                                                                                                : 0.22),
                             0.5));
        painter.drawLines(lines);
    }
    DotRaster raster(image.size());
    const bool showsFront = hasDepth && (isRoomy || scale.isCategorical());
    const bool showsLargest = !showsFront && !scale.isCategorical() && (hasDepth || spacing < 1.5);
    for (int k = 0; k < std::ssize(dots); ++k) {
        const Dot& dot = dots[k];
        const double size = std::isnan(dot.value) ? -1 : std::abs(dot.value);
        raster.add(k, factor * (dot.place - viewport.frame.topLeft()), radius,
                   showsFront || showsLargest ? std::optional(showsFront ? dot.depth : size) : std::nullopt);
    }
    if (!isRoomy && !isSparse) {
        raster.closeGaps(static_cast<int>(factor * (1.5 * spacing + 1.5)));
    }
    paintDots(dots, raster, scale, viewport.theme, std::max(1, static_cast<int>(0.5 * factor)), image);
    return {fineness == 1 ? image : image.scaled(pixels, Qt::IgnoreAspectRatio, Qt::SmoothTransformation)};
}

} // namespace solverscope
