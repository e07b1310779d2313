#include "widgets/figures/mesh_figure.h"

#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

QPointF pointOf(const Mesh::Place& place)
{
    return {place[0], place[1]};
}

/// The barycentric coordinates of a point with respect to a triangle.
class Barycentric {
public:
    explicit Barycentric(const std::array<QPointF, 3>& corners)
        : m_origin(corners[0]), m_first(corners[1] - corners[0]), m_second(corners[2] - corners[0]),
          m_area(cross(m_first, m_second))
    {
    }

    /// Empty for a point outside the triangle.
    [[nodiscard]] std::optional<std::array<double, 3>> of(const QPointF& point) const
    {
        const double u = cross(point - m_origin, m_second) / m_area;
        const double v = cross(m_first, point - m_origin) / m_area;
        constexpr double slack = 1e-9;
        return u >= -slack && v >= -slack && u + v <= 1 + slack ? std::optional(std::array{1 - u - v, u, v})
                                                                : std::nullopt;
    }

private:
    static double cross(const QPointF& a, const QPointF& b) { return a.x() * b.y() - a.y() * b.x(); }

    QPointF m_origin;
    QPointF m_first;
    QPointF m_second;
    double m_area;
};

/// Categories cannot be mixed, so they take the value of the nearest corner.
double interpolated(const DomainField& field, const std::array<int, 3>& corners,
                    const std::array<double, 3>& weights)
{
    if (field.colours.isCategorical()) {
        return field.values[corners.at(std::ranges::max_element(weights) - weights.begin())];
    }
    return weights[0] * field.values[corners[0]] + weights[1] * field.values[corners[1]] +
           weights[2] * field.values[corners[2]];
}

Picture meshPicture(const DomainField& field, const Viewport& viewport)
{
    QImage image(viewport.pixels(), QImage::Format_RGB32);
    image.fill(viewport.theme.colour(Ink::Paper));
    const Viewport pixels{viewport.window, image.rect()};
    std::vector<QPointF> places(field.domain->mesh()->vertices.size());
    std::ranges::transform(field.domain->mesh()->vertices, places.begin(), [&](const Mesh::Place& place) {
        return pixels.toDevice(pointOf(place)) - QPointF(0.5, 0.5);
    });
    const ColourMap& colours = ColourMap::of(field.colours.palette, viewport.theme);
    auto* const bits = reinterpret_cast<QRgb*>(image.bits());
    const auto covered = [](std::initializer_list<double> ends, int size) {
        return std::pair(static_cast<int>(std::ceil(std::clamp<double>(std::min(ends), 0, size))),
                         static_cast<int>(std::floor(std::clamp<double>(std::max(ends), -1, size - 1))));
    };
    for (const std::array<int, 3>& corners : field.domain->mesh()->triangles) {
        const std::array at = {places[corners[0]], places[corners[1]], places[corners[2]]};
        const auto [left, right] = covered({at[0].x(), at[1].x(), at[2].x()}, image.width());
        const auto [top, bottom] = covered({at[0].y(), at[1].y(), at[2].y()}, image.height());
        const Barycentric triangle(at);
        for (int y = top; y <= bottom; ++y) {
            for (int x = left; x <= right; ++x) {
                if (const auto weights = triangle.of(QPointF(x, y))) {
                    bits[x + static_cast<std::ptrdiff_t>(y) * image.width()] =
                        colours.at(field.colours.fractionOf(interpolated(field, corners, *weights)));
                }
            }
        }
    }
    return {image};
}

/// The outlines of the elements in view, once they are large enough to be told apart.
Curve elementOutlines(const Mesh& mesh, const Viewport& viewport)
{
    Curve curve{{}, {Ink::Muted, 0.4}};
    const auto at = [&](int vertex) { return pointOf(mesh.vertices[vertex]); };
    const auto [low, high] = mesh.bounds();
    const QRectF whole(viewport.toDevice(pointOf(low)), viewport.toDevice(pointOf(high)));
    if (std::abs(whole.width() * whole.height()) < 120 * static_cast<double>(mesh.elements.size())) {
        return curve;
    }
    for (const std::array<int, 4>& element : mesh.elements) {
        const QRectF box =
            QRectF(viewport.toDevice(at(element[0])), viewport.toDevice(at(element[2]))).normalized();
        const double reach = box.width() + box.height();
        if (box.marginsAdded({reach, reach, reach, reach}).intersects(viewport.frame)) {
            curve.points << at(element[0]) << at(element[1]) << at(element[2]) << QPointF(NAN, NAN);
        }
    }
    return curve;
}

QString readOutMesh(const DomainField& field, const QPointF& at)
{
    const Mesh& mesh = *field.domain->mesh();
    const auto place = [&](int vertex) { return pointOf(mesh.vertices[vertex]); };
    for (const std::array<int, 3>& corners : mesh.triangles) {
        if (const auto weights =
                Barycentric({place(corners[0]), place(corners[1]), place(corners[2])}).of(at)) {
            const int nearest = corners.at(std::ranges::max_element(*weights) - weights->begin());
            const Index row = field.domain->nodeAtPoint(nearest);
            return field.describe(field.values[nearest]) + "\nx = " + numberText(place(nearest).x()) +
                   ", y = " + numberText(place(nearest).y()) +
                   (row < 0 ? "" : "\n" + field.nodeName + " " + qt(formatCount(row + 1)));
        }
    }
    return {};
}

} // namespace

Chart meshChart(const DomainFieldPtr& field)
{
    const auto [low, high] = field->domain->mesh()->bounds();
    Chart chart{.x = {"x", Range{low[0], high[0]}.padded(0.02)},
                .y = {"y", Range{low[1], high[1]}.padded(0.02)}};
    useEqualScales(chart);

    chart.detail = [field](const Viewport& viewport) {
        return Layers{meshPicture(*field, viewport), elementOutlines(*field->domain->mesh(), viewport)};
    };
    for (const std::vector<int>& edge : field->domain->mesh()->edges) {
        Curve curve{{}, {Ink::Text, 0.8}};
        for (const int vertex : edge) {
            curve.points << pointOf(field->domain->mesh()->vertices[vertex]);
        }
        chart.layers.emplace_back(curve);
    }
    chart.readOut = [field](const Viewport&, const QPointF& at) { return readOutMesh(*field, at); };
    return chart;
}

Solid meshSurface(const DomainField& field)
{
    const auto [low, high] = field.domain->mesh()->bounds();
    Solid solid{.axes = {Axis{"x", {low[0], high[0]}}, Axis{"y", {low[1], high[1]}}, field.colours.axis},
                .height = 0.8,
                .colours = field.colours,
                .triangles = field.domain->mesh()->triangles};
    for (Index k = 0; k < field.values.size(); ++k) {
        const double value = std::isfinite(field.values[k]) ? field.values[k] : 0;
        const auto share = [&](int axis, double coordinate) {
            return static_cast<float>(std::clamp(solid.axes.at(axis).range.fractionOf(coordinate), 0.0, 1.0));
        };
        solid.vertices.push_back({{share(0, field.domain->mesh()->vertices[k][0]),
                                   share(1, field.domain->mesh()->vertices[k][1]), share(2, value)},
                                  value});
    }
    return solid;
}

} // namespace solverscope
