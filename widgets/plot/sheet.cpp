#include "widgets/plot/sheet.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"
#include "widgets/plot/figure_painter.h"
#include "widgets/plot/painting.h"

#include <QBuffer>
#include <QPdfWriter>
#include <QSvgGenerator>
#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <map>
#include <ranges>

namespace solverscope {
namespace {

constexpr int screenDotsPerInch = 96;
/// Pictures inside vector files get about 400 dots an inch.
constexpr double vectorDensity = 4;

/// Side by side, the charts of a figure that has many would be the size of stamps.
bool stacksPanels(const Sheet& sheet)
{
    return (sheet.panels.size() == 2 || sheet.panels.size() == 3) &&
           std::ranges::any_of(sheet.panels,
                               [](const Panel& panel) { return panel.figure.charts.size() > 3; });
}

/// A figure that stands alone gets more room for several charts or a table.
QSizeF naturalPanelSize(const Sheet& sheet)
{
    if (stacksPanels(sheet)) {
        return {820, 440};
    }
    if (sheet.panels.size() != 1) {
        return {460, 400};
    }
    const Figure& figure = sheet.panels.front().figure;
    const auto tableHeight = static_cast<double>(20 * figure.table.size());
    return {figure.charts.size() > 1 || tableHeight > 0 ? 820.0 : 460.0,
            (figure.charts.size() > 3 ? 640 : 400) + tableHeight};
}

/// Where things go on a sheet, in units of which the theme's text is `Theme::fontSize` high.
class SheetLayout {
public:
    explicit SheetLayout(const Sheet& sheet)
        : m_sheet(&sheet), m_unitsPerInch(72 * sheet.theme.fontSize / sheet.page.fontSize),
          m_size(sheet.page.width * m_unitsPerInch, sheet.page.height * m_unitsPerInch),
          m_margin(sheet.page.width > 0 && sheet.heading.isEmpty() ? 4 : 12)
    {
        const auto count = static_cast<int>(sheet.panels.size());
        const QSizeF natural = naturalPanelSize(sheet);
        m_columns = count == 4 ? 2 : std::clamp(count, 1, stacksPanels(sheet) ? 1 : 3);
        if (m_size.width() == 0) {
            m_size.setWidth(m_columns * natural.width());
        }
        if (!sheet.heading.isEmpty()) {
            m_headingLines = wrapped(sheet.theme.font(1), sheet.heading, m_size.width() - 2 * m_margin);
            m_top = std::floor(static_cast<double>(m_headingLines.size()) * sheet.theme.line()) + m_margin;
        }
        if (m_size.height() > 0) {
            m_columns =
                std::ranges::max(std::views::iota(1, std::max(count, 1) + 1), {}, [this](int columns) {
                    constexpr double titleAndCaption = 40;
                    return std::min(panelSize(columns).width(),
                                    1.3 * (panelSize(columns).height() - titleAndCaption));
                });
        } else {
            constexpr double narrowest = 235;
            m_columns = std::clamp(static_cast<int>(m_size.width() / narrowest), 1, m_columns);
            const double height =
                sheet.page.width == 0 ? natural.height() : heightFor(m_size.width() / m_columns, natural);
            m_size.setHeight(m_top + rowsFor(m_columns) * height);
        }
        if (const QSizeF panel = panelSize(m_columns); panel.width() < 150 || panel.height() < 120) {
            throw InputError("figure",
                             fmt::format("there is too little room for {} at {} points; choose a larger "
                                         "size, a smaller font or fewer views",
                                         formatCount(count, "view"), formatNumber(sheet.page.fontSize)));
        }
    }

    [[nodiscard]] QSizeF size() const { return m_size; }
    [[nodiscard]] QSizeF inches() const { return m_size / m_unitsPerInch; }
    [[nodiscard]] double unitsPerInch() const { return m_unitsPerInch; }

    void paint(QPainter& painter, double density) const
    {
        const Theme& theme = m_sheet->theme;
        painter.fillRect(QRectF({}, m_size), theme.colour(Ink::Paper));
        painter.setFont(theme.font(1));
        double y = m_margin + theme.line() / 2;
        for (const QString& line : m_headingLines) {
            drawText(painter, {m_margin, y}, line, Qt::AlignRight, theme.colour(Ink::Text));
            y += theme.line();
        }
        const std::map<int, QRectF> frames = alignedFrames();
        for (int k = 0; k < std::ssize(m_sheet->panels); ++k) {
            const Panel& panel = m_sheet->panels[k];
            if (!panel.title.isEmpty()) {
                painter.setFont(theme.font(m_sheet->page.width == 0 ? 2 : 0, QFont::Bold));
                drawText(painter, areaOf(k).topLeft() - QPointF(0, 0.75 * theme.line()), panel.title,
                         Qt::AlignRight, theme.colour(Ink::Text));
            }
            paintFigure(painter, panel.figure, areaOf(k),
                        {theme, panel.framing, density, nullptr,
                         frames.contains(k) ? std::optional(frames.at(k)) : std::nullopt});
        }
    }

private:
    /// Under the panel's title.
    [[nodiscard]] QRectF areaOf(int panel) const
    {
        const QSizeF size = panelSize(m_columns);
        const auto [row, column] = std::div(panel, m_columns);
        const double gap = std::max(0.0, 8 - m_margin);
        return QRectF({column * size.width(), m_top + row * size.height()}, size)
            .adjusted(m_margin, m_margin, -m_margin, -m_margin)
            .adjusted(column > 0 ? gap : 0,
                      m_sheet->panels[panel].title.isEmpty() ? 0 : 1.25 * m_sheet->theme.line(),
                      column + 1 < m_columns ? -gap : 0, 0);
    }

    /// The frames of single charts share their top and bottom within a row, and their left side within a
    /// column.
    [[nodiscard]] std::map<int, QRectF> alignedFrames() const
    {
        std::map<int, QRectF> rooms;
        const auto aspectOf = [this](int k) { return m_sheet->panels[k].figure.charts[0].aspect; };
        for (int k = 0; k < std::ssize(m_sheet->panels) && m_sheet->panels.size() > 1; ++k) {
            if (const Panel& panel = m_sheet->panels[k];
                panel.figure.charts.size() == 1 && aspectOf(k) < 1.3 && panel.figure.facts.size() < 3) {
                rooms[k] = roomForFrame(panel.figure, areaOf(k), {m_sheet->theme, panel.framing});
            }
        }
        std::map<int, double> lefts;
        for (const auto& [k, room] : rooms) {
            lefts[k % m_columns] = std::max(lefts[k % m_columns], std::ceil(room.left()));
        }
        std::map<int, QRectF> frames;
        for (const auto& [k, own] : rooms) {
            double top = own.top();
            double bottom = own.bottom();
            double height = own.height();
            for (const auto& [other, room] : rooms) {
                if (other / m_columns == k / m_columns) {
                    top = std::max(top, room.top());
                    bottom = std::min(bottom, room.bottom());
                    height = std::min({height, bottom - top,
                                       (room.right() - lefts[other % m_columns]) /
                                           (aspectOf(other) > 0 ? aspectOf(other) : 0.87)});
                }
            }
            const double left = lefts[k % m_columns];
            height = std::max(std::floor(height), 10.0);
            // A row that is far lower than its room, as on a slide, sinks towards the middle.
            top += bottom - top > 1.5 * height ? (bottom - top - height) / 3 : 0;
            frames[k] = QRectF(
                left, std::ceil(top),
                std::floor(aspectOf(k) > 0 ? aspectOf(k) * height : std::max(own.right() - left, 10.0)),
                height);
        }
        return frames;
    }

    [[nodiscard]] int rowsFor(int columns) const
    {
        return std::max(1, (static_cast<int>(m_sheet->panels.size()) + columns - 1) / columns);
    }
    [[nodiscard]] QSizeF panelSize(int columns) const
    {
        return {m_size.width() / columns, (m_size.height() - m_top) / rowsFor(columns)};
    }

    /// A narrow panel is nearly square, since its labels take the same room as those of a wide one.
    [[nodiscard]] double heightFor(double width, const QSizeF& natural) const
    {
        const bool hasTitles = !m_sheet->panels.empty() && !m_sheet->panels.front().title.isEmpty();
        const bool stacksCharts =
            m_sheet->panels.size() == 1 && m_sheet->panels[0].figure.charts.size() > 3 && width < 400;
        return std::clamp((stacksCharts ? 1.4 : 0.62) * width + 60, 0.0,
                          std::max(natural.height(), 0.4 * width)) +
               (hasTitles ? 1.25 * m_sheet->theme.line() : 0);
    }

    const Sheet* m_sheet;
    double m_unitsPerInch;
    QSizeF m_size;
    double m_margin;
    QStringList m_headingLines;
    double m_top = 0;
    int m_columns = 1;
};

template <class Write>
QByteArray bytesWrittenBy(const Write& write)
{
    QBuffer buffer;
    buffer.open(QIODevice::WriteOnly);
    write(buffer);
    return buffer.data();
}

} // namespace

QSizeF Sheet::size() const
{
    return SheetLayout(*this).inches();
}

QImage Sheet::toImage() const
{
    const SheetLayout layout(*this);
    const QSizeF pixels = layout.inches() * page.dotsPerInch;
    constexpr double mostPixels = 2e8;
    if (pixels.width() * pixels.height() > mostPixels || std::max(pixels.width(), pixels.height()) > 30'000) {
        throw InputError(
            "figure.dpi",
            fmt::format("{:.0f} × {:.0f} pixels are too many; choose a lower resolution, or SVG or PDF",
                        pixels.width(), pixels.height()));
    }
    const double density = page.dotsPerInch / layout.unitsPerInch();
    QImage image(pixels.toSize(), QImage::Format_RGB32);
    image.fill(theme.colour(Ink::Paper));
    {
        QPainter painter(&image);
        painter.scale(density, density);
        layout.paint(painter, density);
    }
    const int dotsPerMetre = qRound(page.dotsPerInch / 0.0254);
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
    const SheetLayout layout(*this);
    QByteArray svg = bytesWrittenBy([&](QBuffer& buffer) {
        QSvgGenerator generator;
        generator.setOutputDevice(&buffer);
        generator.setResolution(screenDotsPerInch);
        generator.setViewBox(QRectF({}, layout.size()));
        // Qt 6.4 does not escape these two, so no user's text may go there.
        generator.setTitle("Solverscope figure");
        generator.setDescription("Made with Solverscope");
        QPainter painter(&generator);
        layout.paint(painter, vectorDensity);
    });
    // Qt would round the size to whole pixels.
    const QSizeF millimetres = layout.inches() * 25.4;
    svg.insert(svg.indexOf("<svg") + 4, fmt::format(R"( width="{:.6g}mm" height="{:.6g}mm")",
                                                    millimetres.width(), millimetres.height())
                                            .c_str());
    // Qt passes on the characters that XML forbids.
    svg = QByteArray::fromStdString(harmless(svg.toStdString(), "\n"));
    return svg.replace(R"(font-family="Inter")", R"(font-family="Inter, Helvetica, Arial, sans-serif")");
}

QByteArray Sheet::toPdf() const
{
    const SheetLayout layout(*this);
    return bytesWrittenBy([&](QBuffer& buffer) {
        QPdfWriter writer(&buffer);
        writer.setCreator("Solverscope");
        writer.setResolution(screenDotsPerInch);
        writer.setPageSize(QPageSize(layout.inches(), QPageSize::Inch, {}, QPageSize::ExactMatch));
        writer.setPageMargins({});
        QPainter painter(&writer);
        const double scale = screenDotsPerInch / layout.unitsPerInch();
        painter.scale(scale, scale);
        layout.paint(painter, vectorDensity);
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
