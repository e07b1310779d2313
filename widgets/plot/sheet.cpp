#include "widgets/plot/sheet.h"

#include "solvers/core/text.h"
#include "widgets/plot/figure_painter.h"
#include "widgets/plot/painting.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>

namespace solverscope {
namespace {

constexpr int margin = 12;
constexpr int dotsPerInch = 96;
/// Pictures inside vector files get nearly 400 dots an inch.
constexpr double vectorDensity = 4;

int columnsOf(const Sheet& sheet)
{
    const auto count = static_cast<int>(sheet.panels.size());
    return count == 4 ? 2 : std::clamp(count, 1, 3);
}

/// A figure that stands alone gets more room for several charts or a table.
QSize panelSizeOf(const Sheet& sheet)
{
    if (sheet.panels.size() != 1) {
        return {460, 400};
    }
    const Figure& figure = sheet.panels.front().figure;
    const auto tableHeight = static_cast<int>(20 * figure.table.size());
    return {figure.charts.size() > 1 || tableHeight > 0 ? 820 : 460,
            (figure.charts.size() > 3 ? 640 : 400) + tableHeight};
}

QStringList headingLines(const Sheet& sheet)
{
    return wrapped(sheet.theme.font(1), sheet.heading,
                   columnsOf(sheet) * panelSizeOf(sheet).width() - 2 * margin);
}

int headingHeight(const Sheet& sheet)
{
    return sheet.heading.isEmpty()
               ? 0
               : static_cast<int>(static_cast<double>(headingLines(sheet).size()) * sheet.theme.line()) +
                     margin;
}

void paintSheet(const Sheet& sheet, QPaintDevice& device, double density)
{
    QPainter painter(&device);
    const Theme& theme = sheet.theme;
    painter.fillRect(QRect({}, sheet.size()), theme.colour(Ink::Paper));
    painter.setFont(theme.font(1));
    double y = margin + theme.line() / 2;
    for (const QString& line : headingLines(sheet)) {
        drawText(painter, {margin, y}, line, Qt::AlignRight, theme.colour(Ink::Text));
        y += theme.line();
    }
    for (int k = 0; k < std::ssize(sheet.panels); ++k) {
        const Panel& panel = sheet.panels[k];
        const QPoint corner(k % columnsOf(sheet) * panelSizeOf(sheet).width(),
                            headingHeight(sheet) + k / columnsOf(sheet) * panelSizeOf(sheet).height());
        const QRectF area = QRect(corner, panelSizeOf(sheet)).adjusted(margin, margin, -margin, -margin);
        painter.setFont(theme.font(2, QFont::Bold));
        drawText(painter, area.topLeft() + QPointF(0, theme.line() / 2), panel.title, Qt::AlignRight,
                 theme.colour(Ink::Text));
        paintFigure(painter, panel.figure, area.adjusted(0, 1.25 * theme.line(), 0, 0),
                    {theme, panel.framing, density});
    }
}

template <class Write>
QByteArray bytesWrittenBy(const Write& write)
{
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    write(buffer);
    return buffer.data();
}

} // namespace

QSize Sheet::size() const
{
    const int columns = columnsOf(*this);
    const int rows = (static_cast<int>(panels.size()) + columns - 1) / columns;
    return {columns * panelSizeOf(*this).width(), headingHeight(*this) + rows * panelSizeOf(*this).height()};
}

QImage Sheet::toImage(double density) const
{
    QImage image(size() * density, QImage::Format_RGB32);
    image.setDevicePixelRatio(density);
    paintSheet(*this, image, density);
    const int dotsPerMetre = qRound(density * dotsPerInch / 0.0254);
    image.setDotsPerMeterX(dotsPerMetre);
    image.setDotsPerMeterY(dotsPerMetre);
    return image;
}

QByteArray Sheet::toPng() const
{
    return bytesWrittenBy([this](QBuffer& buffer) { toImage().save(&buffer, "PNG"); });
}

QByteArray Sheet::toSvg() const
{
    QByteArray svg = bytesWrittenBy([this](QBuffer& buffer) {
        QSvgGenerator generator;
        generator.setOutputDevice(&buffer);
        generator.setResolution(dotsPerInch);
        generator.setSize(size());
        generator.setViewBox(QRect({}, size()));
        // Qt 6.4 does not escape these two, so no user's text may go there.
        generator.setTitle("Solverscope figure");
        generator.setDescription("Made with Solverscope");
        paintSheet(*this, generator, vectorDensity);
    });
    return svg.replace(R"(font-family="Inter")", R"(font-family="Inter, Helvetica, Arial, sans-serif")");
}

QByteArray Sheet::toPdf() const
{
    return bytesWrittenBy([this](QBuffer& buffer) {
        QPdfWriter writer(&buffer);
        writer.setCreator("Solverscope");
        writer.setResolution(dotsPerInch);
        writer.setPageSize(
            QPageSize(QSizeF(size()) / dotsPerInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
        writer.setPageMargins({});
        paintSheet(*this, writer, vectorDensity);
    });
}

std::string Sheet::bytesFor(const std::string& path) const
{
    if (lowerCase(path).ends_with(".png")) {
        return toPng().toStdString();
    }
    return (lowerCase(path).ends_with(".svg") ? toSvg() : toPdf()).toStdString();
}

bool isPicturePath(const std::string& path)
{
    const std::string name = lowerCase(path);
    return name.ends_with(".png") || name.ends_with(".svg") || name.ends_with(".pdf");
}

} // namespace solverscope
