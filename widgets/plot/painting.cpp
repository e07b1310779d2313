#include "widgets/plot/painting.h"

#include <QPaintEngine>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// Liang and Barsky's clipping of a segment; empty if nothing of it is inside.
std::optional<QLineF> clippedSegment(const QLineF& line, const QRectF& box)
{
    if (!std::isfinite(line.dx()) || !std::isfinite(line.dy())) {
        return std::nullopt;
    }
    double enter = 0;
    double leave = 1;
    for (const auto& [outwards, room] :
         {std::pair(-line.dx(), line.x1() - box.left()), std::pair(line.dx(), box.right() - line.x1()),
          std::pair(-line.dy(), line.y1() - box.top()), std::pair(line.dy(), box.bottom() - line.y1())}) {
        if (outwards < 0) {
            enter = std::max(enter, room / outwards);
        } else if (outwards > 0) {
            leave = std::min(leave, room / outwards);
        } else if (room < 0) {
            return std::nullopt;
        }
    }
    if (enter > leave) {
        return std::nullopt;
    }
    return QLineF(line.pointAt(enter), leave == 1 ? line.p2() : line.pointAt(leave));
}

/// Keeps, of each run of points within one pixel column, the first, the lowest, the highest and the last.
QPolygonF thinned(const QPolygonF& points)
{
    constexpr int fewEnough = 1500;
    if (points.size() <= fewEnough) {
        return points;
    }
    QPolygonF kept;
    for (auto first = points.begin(); first != points.end();) {
        const auto end = std::find_if(first + 1, points.end(),
                                      [&](const QPointF& p) { return std::abs(p.x() - first->x()) > 0.7; });
        const auto [low, high] = std::ranges::minmax_element(first, end, {}, &QPointF::y);
        for (const auto point : {first, std::min(low, high), std::max(low, high), end - 1}) {
            if (kept.empty() || kept.back() != *point) {
                kept.push_back(*point);
            }
        }
        first = end;
    }
    return kept;
}

void appendWrapped(const QFont& font, const QString& text, const QString& separator, double width,
                   QStringList& lines)
{
    QString line;
    for (const QString& piece : text.split(separator)) {
        if (!line.isEmpty() && widthOf(font, line + separator + piece) <= width) {
            line += separator + piece;
            continue;
        }
        if (!line.isEmpty()) {
            lines.push_back(line);
        }
        line = piece;
        if (widthOf(font, piece) > width) {
            if (separator == " ") {
                line = QFontMetricsF(font).elidedText(piece, Qt::ElideMiddle, width);
            } else {
                appendWrapped(font, piece, " ", width, lines);
                line = lines.takeLast();
            }
        }
    }
    lines.push_back(line);
}

} // namespace

bool isRaster(const QPainter& painter)
{
    return painter.paintEngine()->type() == QPaintEngine::Raster;
}

QPen penOf(const QColor& colour, double width, Qt::PenStyle style)
{
    return {colour, width, style, Qt::FlatCap, Qt::RoundJoin};
}

void drawPolyline(QPainter& painter, const QPolygonF& points)
{
    if (!isRaster(painter)) {
        painter.drawPolyline(points);
        return;
    }
    const QRectF box = points.boundingRect();
    if (points.size() == 2 && std::min(box.width(), box.height()) < 0.01 && painter.pen().widthF() <= 1) {
        // Through pixel centres.
        const auto snapped = [](const QPointF& p) {
            return QPointF(std::floor(p.x()) + 0.5, std::floor(p.y()) + 0.5);
        };
        const QLineF line(snapped(points.front()), snapped(points.back()));
        const QPen& pen = painter.pen();
        if (pen.widthF() == 1 && pen.style() == Qt::SolidLine && (line.dx() == 0 || line.dy() == 0)) {
            // Grids are many such lines, and filling their pixels is much quicker than stroking.
            painter.fillRect(QRectF(line.p1(), line.p2()).normalized().adjusted(-0.5, -0.5, 0.5, 0.5),
                             pen.color());
        } else {
            painter.drawLine(line);
        }
        return;
    }
    if (constexpr qsizetype tooCloseForCorners = 300; points.size() > tooCloseForCorners) {
        QPen pen = painter.pen();
        pen.setJoinStyle(Qt::BevelJoin);
        painter.setPen(pen);
    }
    // The time to stroke a jagged line grows faster than its length, so a long one goes in parts.
    const qsizetype part = painter.pen().style() == Qt::SolidLine ? 16 : 256;
    for (qsizetype first = 0; first + 1 < points.size(); first += part) {
        painter.drawPolyline(points.constData() + first,
                             static_cast<int>(std::min(part + 1, points.size() - first)));
    }
}

void drawMarkers(QPainter& painter, const QPolygonF& points, Marker::Shape shape, const QColor& colour,
                 double size)
{
    const bool isFilled = shape == Marker::Shape::Dot || shape == Marker::Shape::Square;
    painter.setPen(isFilled ? QPen(Qt::NoPen) : penOf(colour, 1.3));
    painter.setBrush(isFilled ? QBrush(colour) : QBrush(Qt::NoBrush));
    for (const QPointF& point : points) {
        const QRectF box(point - QPointF(size, size) / 2, QSizeF(size, size));
        if (shape == Marker::Shape::Cross) {
            painter.drawLine(box.topLeft(), box.bottomRight());
            painter.drawLine(box.bottomLeft(), box.topRight());
        } else if (shape == Marker::Shape::Square) {
            painter.drawRect(box);
        } else {
            painter.drawEllipse(box);
        }
    }
}

QRectF textBox(const QFont& font, const QPointF& anchor, const QString& text, Qt::Alignment side)
{
    QRectF box(0, 0, widthOf(font, text), QFontMetricsF(font).capHeight());
    box.moveCenter(anchor);
    const auto sign = [&](Qt::AlignmentFlag plus, Qt::AlignmentFlag minus) {
        return static_cast<int>(side.testFlag(plus)) - static_cast<int>(side.testFlag(minus));
    };
    return box.translated(sign(Qt::AlignRight, Qt::AlignLeft) * box.width() / 2,
                          sign(Qt::AlignBottom, Qt::AlignTop) * box.height() / 2);
}

void drawText(QPainter& painter, const QPointF& anchor, const QString& text, Qt::Alignment side,
              const QColor& colour)
{
    // Control characters have no glyphs, and XML forbids them.
    QString printable = text;
    std::ranges::replace_if(printable, [](QChar c) { return c.unicode() < ' '; }, QChar(' '));
    if (!printable.isEmpty()) {
        painter.setPen(colour);
        drawOnBaseline(painter, textBox(painter.font(), anchor, printable, side).bottomLeft(), printable);
    }
}

QStringList wrapped(const QFont& font, const QString& text, double width)
{
    QStringList lines;
    if (!text.isEmpty()) {
        appendWrapped(font, text, " · ", width, lines);
    }
    return lines;
}

std::vector<QPolygonF> clippedPieces(const QPolygonF& points, const QRectF& box)
{
    std::vector<QPolygonF> pieces;
    for (qsizetype k = 0; k + 1 < points.size(); ++k) {
        if (const std::optional<QLineF> segment = clippedSegment({points[k], points[k + 1]}, box)) {
            if (pieces.empty() || pieces.back().back() != segment->p1()) {
                pieces.push_back(QPolygonF({segment->p1()}));
            }
            pieces.back().push_back(segment->p2());
        }
    }
    std::ranges::transform(pieces, pieces.begin(), thinned);
    return pieces;
}

} // namespace solverscope
