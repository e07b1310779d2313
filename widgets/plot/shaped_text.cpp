#include "widgets/plot/shaped_text.h"

#include <QCoreApplication>
#include <QGlyphRun>
#include <QPaintEngine>
#include <QTextLayout>
#include <QThread>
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

ShapedTexts& shapedTexts()
{
    static ShapedTexts texts;
    return texts;
}

/// Null on any other thread than the GUI's, to which the fonts of glyphs belong.
ShapedText* shapedTextFor(const QFont& font, const QString& text)
{
    if (QThread::currentThread() != QCoreApplication::instance()->thread()) {
        return nullptr;
    }
    ShapedTexts& texts = shapedTexts();
    if (const auto known = texts.find({font, text}); known != texts.end()) {
        return &*known;
    }
    if (texts.empty()) {
        qAddPostRoutine([] { shapedTexts().clear(); });
    } else if (constexpr qsizetype mostTexts = 4000; texts.size() >= mostTexts) {
        texts.clear();
    }
    return &*texts.insert({font, text}, {QFontMetricsF(font).horizontalAdvance(text)});
}

} // namespace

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
