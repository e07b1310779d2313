#pragma once

#include <QPainter>

namespace solverscope {

/// Shaping its labels would be a third of the time of a frame, and the next frame has the same ones. So the
/// calling thread remembers them for as long as this lives, which must end before the application does.
class TextMemory {
public:
    TextMemory();
    TextMemory(const TextMemory&) = delete;
    TextMemory& operator=(const TextMemory&) = delete;
    ~TextMemory();
};

[[nodiscard]] double widthOf(const QFont& font, const QString& text);
/// One line in the painter's font and pen, from a point on its baseline.
void drawOnBaseline(QPainter& painter, const QPointF& start, const QString& text);

} // namespace solverscope
