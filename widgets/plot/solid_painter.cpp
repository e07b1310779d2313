#include "widgets/plot/solid_painter.h"

#include "solvers/platform/text.h"
#include "widgets/plot/painting.h"
#include "widgets/plot/scatter.h"
#include "widgets/plot/solid_renderer.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// The three far walls of the box, with grid lines, and an axis along one near edge for each direction.
class BoxPainter {
public:
    BoxPainter(QPainter& painter, const Solid& solid, const Projection& projection)
        : m_painter(&painter), m_solid(&solid), m_projection(&projection),
          m_theme(projection.viewport().theme)
    {
        for (int d = 0; d < 3; ++d) {
            m_far[d] = projection.towardsEye()[d] > 0 ? 0 : 1;
            const double length = QLineF(at(with(m_far, d, 0)), at(with(m_far, d, 1))).length();
            m_isVisible.at(d) = length > 2.5 * m_theme.fontSize;
            m_ticks.at(d) = ticksFor(solid.axes.at(d), solid.axes.at(d).range,
                                     std::min(5, static_cast<int>(length / (2.8 * m_theme.fontSize))));
        }
    }

    void paintWalls() const
    {
        for (int wall = 0; wall < 3; ++wall) {
            for (const int across : {(wall + 1) % 3, (wall + 2) % 3}) {
                const int along = 3 - wall - across;
                std::vector<float> positions = {0, 1};
                for (const Tick& tick : m_ticks.at(across).ticks) {
                    positions.push_back(fractionOf(across, tick));
                }
                for (const float position : positions) {
                    const QVector3D start = with(with(m_far, across, position), along, 0);
                    line(start, with(start, along, 1), Ink::Faint);
                }
            }
        }
    }

    void paintAxes()
    {
        const QVector3D nearFloor(1 - m_far.x(), 1 - m_far.y(), m_far.z());
        const QVector3D first = with(nearFloor, 0, m_far.x());
        const QVector3D second = with(nearFloor, 1, m_far.y());
        paintAxis(0, nearFloor);
        paintAxis(1, nearFloor);
        paintAxis(2, at(first).x() < at(second).x() ? first : second);
    }

private:
    static QVector3D with(QVector3D point, int axis, float value)
    {
        point[axis] = value;
        return point;
    }

    [[nodiscard]] QPointF at(const QVector3D& fractions) const
    {
        return m_projection->toDevice(m_solid->placed(fractions));
    }

    [[nodiscard]] float fractionOf(int axis, const Tick& tick) const
    {
        return static_cast<float>(m_solid->axes.at(axis).range.fractionOf(tick.position));
    }

    void line(const QVector3D& from, const QVector3D& to, Ink ink) const
    {
        m_painter->setPen(penOf(m_theme.colour(ink), 1));
        for (const QPolygonF& piece :
             clippedPieces(QPolygonF({at(from), at(to)}), m_projection->viewport().frame)) {
            m_painter->drawPolyline(piece);
        }
    }

    /// Leaves out a label that would be cut off or would touch an earlier one.
    void text(const QPointF& anchor, const QString& label, Qt::Alignment side)
    {
        const QRectF box = textBox(m_painter->font(), anchor, label, side);
        const auto touches = [&](const QRectF& other) {
            return other.adjusted(-6, -3, 6, 3).intersects(box);
        };
        if (m_projection->viewport().frame.contains(box) && std::ranges::none_of(m_labelBoxes, touches)) {
            drawText(*m_painter, anchor, label, side, m_theme.colour(Ink::Text));
            m_labelBoxes.push_back(box);
        }
    }

    void paintAxis(int axis, const QVector3D& onEdge)
    {
        if (!m_isVisible.at(axis)) {
            return;
        }
        line(with(onEdge, axis, 0), with(onEdge, axis, 1), Ink::Muted);
        const QPointF middle = at(with(onEdge, axis, 0.5));
        const QLineF normal =
            QLineF(at(with(onEdge, axis, 0)), at(with(onEdge, axis, 1))).normalVector().unitVector();
        QPointF outwards(normal.dx(), normal.dy());
        outwards *= QPointF::dotProduct(outwards, middle - at({0.5, 0.5, 0.5})) < 0 ? -m_theme.fontSize
                                                                                    : m_theme.fontSize;

        m_painter->setFont(m_theme.font(-1));
        for (const Tick& tick : m_ticks.at(axis).ticks) {
            const QPointF point = at(with(onEdge, axis, fractionOf(axis, tick)));
            text(point + (axis == 2 ? 0.5 : 1.1) * outwards, tick.label,
                 axis == 2 ? Qt::AlignLeft : Qt::AlignCenter);
        }
        m_painter->setFont(m_theme.font());
        const QString& title = m_solid->axes.at(axis).title;
        if (axis == 2) {
            const QPointF top = at(with(onEdge, axis, 1)) - QPointF(0, 1.4 * m_theme.fontSize);
            text(top, (title + " " + m_ticks[2].factor).trimmed(), Qt::AlignCenter);
        } else {
            text(middle + 2.5 * outwards, title, Qt::AlignCenter);
        }
    }

    QPainter* m_painter;
    const Solid* m_solid;
    const Projection* m_projection;
    Theme m_theme;
    QVector3D m_far;
    std::array<Ticks, 3> m_ticks;
    std::array<bool, 3> m_isVisible = {};
    std::vector<QRectF> m_labelBoxes;
};

void paintTriangles(QPainter& painter, const Solid& solid, const Projection& projection)
{
    struct Facet {
        float depth;
        QPolygonF outline;
        QColor colour;
    };
    const ColourMap& colours = ColourMap::of(solid.colours.palette, projection.viewport().theme);
    std::vector<Facet> facets;
    for (const auto& corners : solid.triangles) {
        Facet facet{};
        std::array<QVector3D, 3> points;
        double value = 0;
        for (int k = 0; k < 3; ++k) {
            const Solid::Vertex& vertex = solid.vertices[corners.at(k)];
            points.at(k) = solid.placed(vertex.position);
            facet.depth += projection.depth(points.at(k));
            facet.outline.push_back(projection.toDevice(points.at(k)));
            value += vertex.value / 3;
        }
        if (projection.viewport().frame.contains(facet.outline.boundingRect())) {
            // Enlarged, since Qt gives a sliver no normal.
            const float facing = std::abs(projection.depth(
                QVector3D::normal(1e4F * (points[1] - points[0]), 1e4F * (points[2] - points[0]))));
            const double light = solid.isLit ? ambientLight + (1 - ambientLight) * facing : 1;
            facet.colour = QColor(colours.at(solid.colours.axis.range.fractionOf(value)))
                               .darker(static_cast<int>(100 / light));
            facets.push_back(facet);
        }
    }
    std::ranges::sort(facets, {}, &Facet::depth);
    for (const Facet& facet : facets) {
        painter.setPen(penOf(facet.colour, 0.6)); // Closes the seams that antialiasing leaves.
        painter.setBrush(facet.colour);
        painter.drawConvexPolygon(facet.outline);
    }
}

void paintDots(QPainter& painter, const Solid& solid, const Projection& projection)
{
    Scatter scatter{
        .links = solid.links, .spacing = solid.dotSpacing * projection.pixelsPerUnit(), .hasDepth = true};
    scatter.dots.reserve(solid.vertices.size());
    for (const Solid::Vertex& vertex : solid.vertices) {
        const QVector3D point = solid.placed(vertex.position);
        scatter.dots.push_back({projection.toDevice(point), projection.depth(point), vertex.value});
    }
    painter.drawImage(projection.viewport().frame,
                      scatter.picture(projection.viewport(), solid.colours).image);
}

} // namespace

void paintSolid(QPainter& painter, const std::shared_ptr<const Solid>& solid, const Projection& projection,
                SolidRenderer* renderer)
{
    if (solid->dotSpacing > 0) {
        paintDots(painter, *solid, projection);
        return;
    }
    BoxPainter box(painter, *solid, projection);
    box.paintWalls();
    if (const QImage image = renderer != nullptr ? renderer->render(solid, projection) : QImage();
        !image.isNull()) {
        painter.drawImage(projection.viewport().frame, image);
    } else {
        paintTriangles(painter, *solid, projection);
    }
    box.paintAxes();
}

QString readOutSolid(const Solid& solid, const Projection& projection, const QPointF& cursor)
{
    const Solid::Vertex* best = nullptr;
    double bestScore = -std::numeric_limits<double>::infinity();
    for (const Solid::Vertex& vertex : solid.vertices) {
        const QVector3D point = solid.placed(vertex.position);
        const double distance = QLineF(projection.toDevice(point), cursor).length();
        const double score = projection.depth(point) * projection.pixelsPerUnit() - 4 * distance;
        if (distance < 12 && score > bestScore) {
            best = &vertex;
            bestScore = score;
        }
    }
    if (best == nullptr) {
        return {};
    }
    QStringList coordinates;
    for (int d = 0; d < 3; ++d) {
        if (const Axis& axis = solid.axes.at(d);
            axis.title != solid.colours.axis.title && !axis.title.isEmpty()) {
            coordinates << axis.title + " = " +
                               QString::fromStdString(formatNumber(axis.range.at(best->position[d])));
        }
    }
    if (solid.dotSpacing > 0) {
        coordinates << QString("node %1").arg(best - solid.vertices.data() + 1);
    }
    return solid.colours.axis.title + " " + QString::fromStdString(formatNumber(best->value, 4)) + "\n" +
           coordinates.join(", ");
}

} // namespace solverscope
