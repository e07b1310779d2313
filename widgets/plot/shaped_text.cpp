#include "widgets/plot/shaped_text.h"

#include <QGlyphRun>
#include <QPaintEngine>
#include <QTextLayout>
#include <memory>
#include <optional>

namespace solverscope {
namespace {

struct ShapedText {
    double width = 0;
    /// Those of a text that has been drawn, which is `ascent` below them.
    std::optional<QList<QGlyphRun>> glyphs = {};
    double ascent = 0;
};

using ShapedTexts = QHash<std::pair<QFont, QString>, ShapedText>;

/// Glyphs belong to the fonts of one thread. Null without a `TextMemory`.
std::unique_ptr<ShapedTexts>& textsOfThisThread()
{
    thread_local std::unique_ptr<ShapedTexts> texts;
    return texts;
}

ShapedText* shapedTextFor(const QFont& font, const QString& text)
{
    ShapedTexts* const texts = textsOfThisThread().get();
    if (texts == nullptr) {
        return nullptr;
    }
    if (const auto known = texts->find({font, text}); known != texts->end()) {
        return &*known;
    }
    if (constexpr qsizetype mostTexts = 4000; texts->size() >= mostTexts) {
        texts->clear();
    }
    return &*texts->insert({font, text}, {QFontMetricsF(font).horizontalAdvance(text)});
}

} // namespace

TextMemory::TextMemory()
{
    textsOfThisThread() = std::make_unique<ShapedTexts>();
}

TextMemory::~TextMemory()
{
    textsOfThisThread().reset();
}

double widthOf(const QFont& font, const QString& text)
{
    const ShapedText* shaped = shapedTextFor(font, text);
    return shaped != nullptr ? shaped->width : QFontMetricsF(font).horizontalAdvance(text);
}

void drawOnBaseline(QPainter& painter, const QPointF& start, const QString& text)
{
    // In SVG and PDF it must stay text.
    ShapedText* shaped =
        painter.paintEngine()->type() == QPaintEngine::Raster ? shapedTextFor(painter.font(), text) : nullptr;
    if (shaped == nullptr) {
        painter.drawText(start, text);
        return;
    }
    if (!shaped->glyphs) {
        QTextLayout layout(text, painter.font());
        layout.beginLayout();
        QTextLine line = layout.createLine();
        line.setNumColumns(static_cast<int>(text.size()));
        layout.endLayout();
        shaped->glyphs = layout.glyphRuns();
        shaped->ascent = line.ascent();
    }
    for (const QGlyphRun& run : *shaped->glyphs) {
        painter.drawGlyphRun(start - QPointF(0, shaped->ascent), run);
    }
}

} // namespace solverscope
