#pragma once

#include "widgets/plot/figure.h"
#include "widgets/plot/shaped_text.h"

#include <QPainter>

// Small drawing operations, in device coordinates.
namespace solverscope {

[[nodiscard]] bool isRaster(const QPainter& painter);
[[nodiscard]] QPen penOf(const QColor& colour, double width, Qt::PenStyle style = Qt::SolidLine);

/// With the current pen. On a screen, thin horizontal and vertical lines are drawn sharp.
void drawPolyline(QPainter& painter, const QPolygonF& points);
void drawMarkers(QPainter& painter, const QPolygonF& points, Marker::Shape shape, const QColor& colour,
                 double size);

/// Where `text` lies when it is put on the given side of `anchor`.
[[nodiscard]] QRectF textBox(const QFont& font, const QPointF& anchor, const QString& text,
                             Qt::Alignment side);
/// With the current font, always as plain text on one line.
void drawText(QPainter& painter, const QPointF& anchor, const QString& text, Qt::Alignment side,
              const QColor& colour);

/// Breaks at " · " where it can and at blanks otherwise; a single word that is too wide is elided.
[[nodiscard]] QStringList wrapped(const QFont& font, const QString& text, double width);

/// The parts of a polyline that lie inside `box`, thinned to what the device can resolve.
[[nodiscard]] std::vector<QPolygonF> clippedPieces(const QPolygonF& points, const QRectF& box);

} // namespace solverscope
