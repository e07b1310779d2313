#include "widgets/plot/figure_painter.h"

#include "widgets/plot/chart_painter.h"
#include "widgets/plot/painting.h"
#include "widgets/plot/solid_painter.h"

#include <cmath>
#include <numeric>
#include <ranges>

namespace solverscope {
namespace {

/// Paints the parts of a figure, each taking its room from what is left of the area.
class FigureLayout {
public:
    FigureLayout(QPainter& painter, const QRectF& area, const PaintOptions& options)
        : m_painter(&painter), m_area(area), m_options(&options), m_theme(options.theme)
    {
    }

    /// All but the charts and their legend.
    void paintTexts(const Figure& figure)
    {
        paintCaption(figure.caption);
        paintFacts(figure.facts);
        if (!figure.table.empty()) {
            paintTable(figure.table);
        }
        if (!figure.charts.empty() || figure.solid) {
            reserveLegend(figure.legend);
        }
    }

    void paintCaption(const QString& caption)
    {
        m_painter->setFont(m_theme.font());
        for (const QString& line : wrapped(m_painter->font(), caption, m_area.width())) {
            drawText(*m_painter, {m_area.left(), m_area.top() + m_theme.line() / 2}, line, Qt::AlignRight,
                     m_theme.colour(Ink::Muted));
            m_area.setTop(m_area.top() + m_theme.line());
        }
        m_area.setTop(m_area.top() + 2);
    }

    void paintMessage(const QString& message)
    {
        m_painter->setFont(m_theme.font(1));
        const QStringList lines =
            wrapped(m_painter->font(), message, std::min(m_area.width() - 24, 26.0 * m_theme.fontSize));
        const double pitch = 1.15 * m_theme.line();
        double y = m_area.center().y() - pitch * static_cast<double>(lines.size()) / 2;
        for (const QString& line : lines) {
            drawText(*m_painter, {m_area.center().x(), y}, line, Qt::AlignCenter, m_theme.colour(Ink::Muted));
            y += pitch;
        }
    }

    void paintFacts(const std::vector<std::pair<QString, QString>>& facts)
    {
        m_painter->setFont(m_theme.font());
        double nameWidth = 0;
        for (const auto& [name, value] : facts) {
            nameWidth = std::max(nameWidth, widthOf(m_painter->font(), name) + m_theme.fontSize);
        }
        for (const auto& [name, value] : std::views::reverse(facts)) {
            const QStringList lines = wrapped(m_painter->font(), value, m_area.width() - nameWidth);
            m_area.setBottom(m_area.bottom() - m_theme.line() * static_cast<double>(lines.size()) - 1);
            double y = m_area.bottom() + m_theme.line() / 2 + 2;
            drawText(*m_painter, {m_area.left(), y}, name, Qt::AlignRight, m_theme.colour(Ink::Muted));
            for (const QString& line : lines) {
                drawText(*m_painter, {m_area.left() + nameWidth, y}, line, Qt::AlignRight,
                         m_theme.colour(Ink::Text));
                y += m_theme.line();
            }
        }
    }

    /// The first column holds names and the others are aligned to the right. Where room is short, names are
    /// shortened and the last columns go.
    void paintTable(const std::vector<QStringList>& rows)
    {
        m_painter->setFont(m_theme.font());
        const QFontMetricsF metrics(m_painter->font());
        std::vector<double> widths(rows.front().size());
        for (const QStringList& row : rows) {
            for (int k = 0; k < row.size(); ++k) {
                widths[k] = std::max(widths[k], widthOf(m_painter->font(), row[k]) + m_theme.fontSize);
            }
        }
        double others = std::accumulate(widths.begin() + 1, widths.end(), 0.0);
        for (; widths.size() > 2 && std::min(widths[0], 7.0 * m_theme.fontSize) + others > m_area.width();
             widths.pop_back()) {
            others -= widths.back();
        }
        widths[0] = std::max(30.0, std::min(widths[0], m_area.width() - others));
        const double left = std::max(m_area.left(), m_area.center().x() - (widths[0] + others) / 2);
        const double pitch = m_theme.line() + 3;
        m_area.setBottom(m_area.bottom() - pitch * static_cast<double>(rows.size()) - 6);
        double y = m_area.bottom() + pitch / 2 + 6;
        m_painter->setPen(penOf(m_theme.colour(Ink::Muted), 0.6, Qt::SolidLine));
        m_painter->drawLine(QPointF(left, y + pitch / 2), QPointF(left + widths[0] + others, y + pitch / 2));
        for (const QStringList& row : rows) {
            const QColor colour = m_theme.colour(&row == rows.data() ? Ink::Muted : Ink::Text);
            drawText(*m_painter, {left, y}, metrics.elidedText(row[0], Qt::ElideMiddle, widths[0]),
                     Qt::AlignRight, colour);
            double x = left + widths[0];
            for (int k = 1; k < std::ssize(widths); ++k) {
                x += widths[k];
                drawText(*m_painter, {x, y}, row[k], Qt::AlignLeft, colour);
            }
            y += pitch;
        }
    }

    void reserveLegend(const std::vector<LegendEntry>& legend)
    {
        m_painter->setFont(m_theme.font(-1));
        for (LegendEntry entry : legend) {
            entry.name = QFontMetricsF(m_painter->font())
                             .elidedText(entry.name, Qt::ElideMiddle, m_area.width() - 4 * m_theme.fontSize);
            if (m_legend.empty() ||
                m_legend.back().width + widthOfEntry(entry) > m_area.width() + m_theme.fontSize) {
                m_legend.emplace_back();
                m_area.setBottom(m_area.bottom() - m_theme.line());
            }
            m_legend.back().width += widthOfEntry(entry);
            m_legend.back().entries.push_back(entry);
        }
    }

    /// In centred rows under the charts, where it hides no data. It follows charts that end far above its
    /// room.
    void paintLegend(double bottomOfCharts)
    {
        m_painter->setFont(m_theme.font(-1));
        double top = m_area.bottom() > bottomOfCharts + 2 * m_theme.line()
                         ? std::round(bottomOfCharts + m_theme.line() / 3)
                         : m_area.bottom();
        for (const auto& [entries, width] : m_legend) {
            QPointF at(m_area.center().x() - (width - m_theme.fontSize) / 2, top + m_theme.line() / 2 + 2);
            top += m_theme.line();
            for (const LegendEntry& entry : entries) {
                paintLegendEntry(entry, at);
                at.rx() += widthOfEntry(entry);
            }
        }
    }

    /// What a single chart's frame could take.
    [[nodiscard]] QRectF roomForFrame(const Figure& figure) const
    {
        const QRectF room = m_area.adjusted(0, 0, -sideBarWidth(figure), 0);
        const Arrangement natural = bestArrangement(figure.charts, room.size());
        return room.marginsRemoved(
            marginsOf(natural.charts[0], zoomed(natural.charts[0]), natural.frames[0].size(), m_theme));
    }

    std::vector<Viewport> paintCharts(const Figure& figure)
    {
        QSizeF bar(sideBarWidth(figure), 0);
        Arrangement best = bestArrangement(figure.charts, m_area.size() - bar);
        if (const QSizeF below(0, colourBarHeight(m_theme)); figure.colours && !m_options->frame) {
            if (Arrangement other = bestArrangement(figure.charts, m_area.size() - below);
                other.merit() >
                (figure.charts.size() > 1 || figure.charts[0].aspect > 1.4 ? 1.05 : 1.3) * best.merit()) {
                best = std::move(other);
                bar = below;
            }
        }
        const QPointF corner =
            m_area.center() - QPointF(best.size.width() + bar.width(), best.size.height() + bar.height()) / 2;
        std::vector<Viewport> viewports;
        QRectF all;
        for (std::size_t k = 0; k < figure.charts.size(); ++k) {
            const QRectF frame = m_options->frame.value_or(
                QRectF((corner + best.frames[k].topLeft()).toPoint(), best.frames[k].size()));
            viewports.push_back(
                {zoomed(figure.charts[k]), frame, m_theme, m_options->density, !isRaster(*m_painter)});
            paintChart(*m_painter, best.charts[k], viewports.back());
            all |= frame;
        }
        if (bar.height() > 0) {
            paintColourBarBelow(*m_painter, *figure.colours,
                                {m_area.left(), std::round(corner.y() + best.size.height())}, m_area.width(),
                                m_theme);
        } else if (figure.colours) {
            const double margin = m_options->frame ? best.size.width() - best.frames[0].right()
                                                   : corner.x() + best.size.width() - all.right();
            const double height = std::min(all.height(), 32.0 * m_theme.fontSize);
            paintColourBar(*m_painter, *figure.colours,
                           {std::round(all.right() + margin + 2), std::round(all.center().y() - height / 2)},
                           height, m_theme);
        }
        paintLegend(m_options->frame ? all.bottom() + best.size.height() - best.frames[0].bottom()
                                     : corner.y() + best.size.height() + bar.height());
        return viewports;
    }

    std::vector<Viewport> paintSolid(const Figure& figure)
    {
        QRectF frame = m_area;
        if (figure.colours) {
            const double height = std::round(0.75 * m_area.height());
            frame.setRight(std::round(frame.right() - colourBarWidth(*figure.colours, height, m_theme)));
            paintColourBar(*m_painter, *figure.colours,
                           {frame.right(), std::round(frame.center().y() - height / 2)}, height, m_theme);
        }
        const Viewport viewport{{}, frame.adjusted(0, 0, -4, 0).toRect(), m_theme, m_options->density};
        solverscope::paintSolid(*m_painter, figure.solid,
                                {m_options->framing.camera, viewport, *figure.solid}, m_options->renderer);
        paintLegend(m_area.bottom());
        return {viewport};
    }

private:
    struct LegendRow {
        std::vector<LegendEntry> entries;
        double width = 0;
    };

    struct Arrangement {
        std::vector<Chart> charts;
        std::vector<QRectF> frames = {};
        QSizeF size = {0, 0};

        /// Between the shorter side of a frame and the root of its area.
        [[nodiscard]] double merit() const
        {
            const QSizeF frame = frames[0].size();
            return std::sqrt(std::min(frame.width(), frame.height()) *
                             std::sqrt(frame.width() * frame.height()));
        }
    };

    [[nodiscard]] double sideBarWidth(const Figure& figure) const
    {
        return figure.colours ? colourBarWidth(*figure.colours, m_area.height(), m_theme) + 2 : 0;
    }

    /// Gives the charts of each column the same margins at their sides, and returns the sum of those of a
    /// row.
    static double alignColumns(std::vector<QMarginsF>& margins, std::size_t columns)
    {
        std::vector<QMarginsF> widest(columns);
        for (std::size_t k = 0; k < margins.size(); ++k) {
            widest[k % columns] = widest[k % columns] | margins[k];
        }
        double total = 0;
        for (std::size_t k = 0; k < margins.size(); ++k) {
            margins[k].setLeft(widest[k % columns].left());
            margins[k].setRight(widest[k % columns].right());
            total += k < columns ? margins[k].left() + margins[k].right() : 0;
        }
        return total;
    }

    /// In rows of so many columns, with frames of one size.
    [[nodiscard]] Arrangement arranged(std::vector<Chart> charts, std::size_t columns,
                                       const QSizeF& room) const
    {
        const std::size_t rows = (charts.size() + columns - 1) / columns;
        QSizeF slot(room.width() / static_cast<double>(columns), room.height() / static_cast<double>(rows));
        std::vector<QMarginsF> margins(charts.size());
        QSizeF inner = slot * 0.8;
        // Margins depend on the ticks and those on the frame, so the second estimate is the one used.
        for (int pass = 0; pass < 2; ++pass) {
            double upright = 0;
            for (std::size_t k = 0; k < charts.size(); ++k) {
                charts[k].sharesY =
                    charts[k].sharesY && k % columns > 0 && charts[k].y.range == charts[k - 1].y.range;
                charts[k].stretch = charts.size() > 1 ? charts[k].stretch : 1;
                margins[k] = marginsOf(charts[k], zoomed(charts[k]), frameSize(charts[k], inner), m_theme);
                upright = std::max(upright, margins[k].top() + margins[k].bottom());
            }
            inner = slot - QSizeF(alignColumns(margins, columns) / static_cast<double>(columns), upright);
        }
        // A title of two lines lowers all frames alike.
        const double top = std::ranges::max(margins, {}, &QMarginsF::top).top();
        for (QMarginsF& one : margins) {
            one.setTop(top);
        }
        Arrangement arrangement{std::move(charts)};
        QPointF next;
        for (std::size_t k = 0; k < margins.size(); ++k) {
            if (k % columns == 0) {
                next = {0, arrangement.size.height()};
            }
            arrangement.frames.emplace_back(next + QPointF(margins[k].left(), margins[k].top()),
                                            frameSize(arrangement.charts[k], inner));
            const QPointF end = arrangement.frames.back().marginsAdded(margins[k]).bottomRight();
            arrangement.size = arrangement.size.expandedTo({end.x(), end.y()});
            next.setX(end.x());
        }
        return arrangement;
    }

    [[nodiscard]] Arrangement bestArrangement(const std::vector<Chart>& charts, const QSizeF& room) const
    {

        Arrangement best = arranged(charts, charts.size(), room);
        for (std::size_t columns = charts.size() - 1; columns > 0; --columns) {
            if (Arrangement other = arranged(charts, columns, room); other.merit() > 1.1 * best.merit()) {
                best = std::move(other);
            }
        }
        return best;
    }

    [[nodiscard]] Window zoomed(const Chart& chart) const
    {
        const Window& zoom = m_options->framing.zoom;
        return {{chart.x.range.at(zoom.x.low), chart.x.range.at(zoom.x.high)},
                {chart.y.range.at(zoom.y.low), chart.y.range.at(zoom.y.high)}};
    }

    static QSizeF frameSize(const Chart& chart, QSizeF room)
    {
        // A curve in a tall, narrow frame is hard to read.
        constexpr double tallest = 1.15;
        room = room.expandedTo({10, 10});
        room.setHeight(chart.aspect == 0 ? std::min(room.height(), tallest * room.width()) : room.height());
        const QSizeF size =
            chart.aspect == 0
                ? room
                : (chart.stretch * QSizeF(chart.aspect, 1).scaled(room, Qt::KeepAspectRatio)).boundedTo(room);
        return {std::max(1.0, std::floor(size.width())), std::max(1.0, std::floor(size.height()))};
    }

    [[nodiscard]] double sampleWidth(const LegendEntry& entry) const
    {
        return (std::holds_alternative<Stroke>(entry.sample) ? (m_theme.isGreyscale ? 2.4 : 1.5) : 0.7) *
               m_theme.fontSize;
    }

    [[nodiscard]] double widthOfEntry(const LegendEntry& entry) const
    {
        return sampleWidth(entry) + 4 + widthOf(m_painter->font(), entry.name) + m_theme.fontSize;
    }

    void paintLegendEntry(const LegendEntry& entry, const QPointF& at)
    {
        const QPointF sample(sampleWidth(entry), 0);
        if (const auto* stroke = std::get_if<Stroke>(&entry.sample)) {
            m_painter->setPen(
                penOf(m_theme.colour(stroke->ink, stroke->opacity), stroke->width, stroke->styleIn(m_theme)));
            m_painter->drawLine(at, at + sample);
        } else {
            const auto& marker = std::get<Marker>(entry.sample);
            drawMarkers(*m_painter, QPolygonF({at + sample / 2}), marker.shapeIn(m_theme),
                        m_theme.colour(marker.ink), std::clamp(marker.size, 5.0, 8.0));
        }
        drawText(*m_painter, at + sample + QPointF(4, 0), entry.name, Qt::AlignRight,
                 m_theme.colour(Ink::Text));
    }

    QPainter* m_painter;
    QRectF m_area;
    const PaintOptions* m_options;
    Theme m_theme;
    std::vector<LegendRow> m_legend;
};

} // namespace

QRectF roomForFrame(const Figure& figure, const QRectF& area, const PaintOptions& options)
{
    QImage nowhere(1, 1, QImage::Format_RGB32);
    QPainter painter(&nowhere);
    FigureLayout layout(painter, area, options);
    layout.paintTexts(figure);
    return layout.roomForFrame(figure);
}

std::vector<Viewport> paintFigure(QPainter& painter, const Figure& figure, const QRectF& area,
                                  const PaintOptions& options)
{
    // Without the last hint, PDF stores heat maps as JPEG.
    painter.setRenderHints(QPainter::Antialiasing | QPainter::TextAntialiasing |
                           QPainter::LosslessImageRendering);
    FigureLayout layout(painter, area, options);
    layout.paintTexts(figure);
    if (figure.charts.empty() && !figure.solid) {
        layout.paintMessage(figure.message);
        return {};
    }
    return figure.solid ? layout.paintSolid(figure) : layout.paintCharts(figure);
}

} // namespace solverscope
