#include "widgets/panels/appearance.h"

#include <QApplication>
#include <QFile>
#include <QIconEngine>
#include <QPainter>
#include <QPalette>
#include <QSvgRenderer>

namespace solverscope {
namespace {

QByteArray resourceBytes(const QString& path)
{
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

class TintedIcon : public QIconEngine {
public:
    explicit TintedIcon(QByteArray svg) : m_svg(std::move(svg)) {}

    void paint(QPainter* painter, const QRect& area, QIcon::Mode mode, QIcon::State /*state*/) override
    {
        const QColor ink = QApplication::palette().color(
            mode == QIcon::Disabled ? QPalette::Disabled : QPalette::Active, QPalette::Text);
        QSvgRenderer(QByteArray(m_svg).replace("currentColor", ink.name().toLatin1())).render(painter, area);
    }

    QPixmap pixmap(const QSize& size, QIcon::Mode mode, QIcon::State state) override
    {
        QPixmap pixmap(size);
        pixmap.fill(Qt::transparent);
        QPainter painter(&pixmap);
        paint(&painter, pixmap.rect(), mode, state);
        return pixmap;
    }

    [[nodiscard]] QIconEngine* clone() const override { return new TintedIcon(m_svg); }

private:
    QByteArray m_svg;
};

QColor mixed(const QColor& from, const QColor& to, float share)
{
    return QColor::fromRgbF(std::lerp(from.redF(), to.redF(), share),
                            std::lerp(from.greenF(), to.greenF(), share),
                            std::lerp(from.blueF(), to.blueF(), share));
}

} // namespace

void applyTheme(const Theme& theme)
{
    const QColor paper = theme.colour(Ink::Paper);
    const QColor text = theme.colour(Ink::Text);
    const QColor accent = theme.colour(Ink::Blue);
    const QColor disabled = mixed(paper, text, 0.35F);

    QPalette palette(paper, theme.window());
    for (const auto role :
         {QPalette::Text, QPalette::WindowText, QPalette::ButtonText, QPalette::ToolTipText}) {
        palette.setColor(role, text);
        palette.setColor(QPalette::Disabled, role, disabled);
    }
    palette.setColor(QPalette::Base, paper);
    palette.setColor(QPalette::AlternateBase, theme.window());
    palette.setColor(QPalette::Highlight, accent);
    palette.setColor(QPalette::HighlightedText, paper);
    palette.setColor(QPalette::Link, accent);
    palette.setColor(QPalette::PlaceholderText, theme.colour(Ink::Muted));

    QString sheet = QString::fromUtf8(resourceBytes(":/style.qss"));
    for (const auto& [name, colour] : std::initializer_list<std::pair<const char*, QColor>>{
             {"$paper", paper},
             {"$window", theme.window()},
             {"$text", text},
             {"$muted", theme.colour(Ink::Muted)},
             {"$faint", theme.colour(Ink::Faint)},
             {"$border", mixed(paper, text, 0.2F)},
             {"$disabled", disabled},
             {"$accent", accent},
             {"$selected", mixed(paper, accent, 0.16F)},
             {"$alert", theme.colour(Ink::Orange)},
             {"$warm", mixed(paper, theme.colour(Ink::Orange), 0.12F)}}) {
        sheet.replace(name, colour.name());
    }
    sheet.replace("$larger", QString::number(theme.fontSize + 1) + "px");
    QApplication::setStyle("Fusion");
    QApplication::setPalette(palette);
    QApplication::setFont(theme.font());
    qApp->setStyleSheet(sheet);
}

QIcon themedIcon(const QString& name)
{
    return QIcon(new TintedIcon(resourceBytes(":/icons/" + name + ".svg")));
}

QString plainToolTip(const QString& text)
{
    return "<p>" + text.toHtmlEscaped().replace('\n', "<br>") + "</p>";
}

} // namespace solverscope
