#pragma once

#include "widgets/plot/figure.h"

#include <QVector3D>

#include <array>
#include <span>

namespace solverscope {

/// Coloured triangles in a box with three axes.
struct Solid {
    struct Vertex {
        /// As fractions of the axes' ranges.
        QVector3D position;
        double value;
    };

    std::array<Axis, 3> axes = {};
    /// The extents of the box along z, y and x. The largest is 1.
    double height = 1;
    double depth = 1;
    double width = 1;
    ColourScale colours = {};
    std::vector<Vertex> vertices = {};
    std::vector<std::array<int, 3>> triangles = {};
    /// Whether light and shade are added. They show a shape, and falsify the colours of a flat slice.
    bool isLit = true;
    /// Whether each triangle is lit as a plane, which needs no agreement on their outer side.
    bool isFaceted = false;
    /// Without triangles the vertices are dots, so far apart in space, with these links between them.
    double dotSpacing = 0;
    std::span<const std::array<int, 2>> links = {};
    /// Keeps the links alive.
    std::shared_ptr<const void> owner = {};

    /// Gives the box the shape of its axes' ranges.
    void useEqualScales();
    [[nodiscard]] QVector3D fractionsOf(const std::array<double, 3>& point) const;

    /// Adds a sheet of columns × rows vertices.
    void addSheet(int columns, int rows, const std::function<Vertex(int, int)>& vertexAt);
    /// Adds the surfaces on which values on a regular array, x fastest, take the given levels. The array
    /// spans the box from `first` to `last`.
    void addIsosurfaces(std::vector<double> values, const std::array<int, 3>& size, const QVector3D& first,
                        const QVector3D& last, const std::vector<double>& levels);

    /// In space, where the box is centred on the origin and at most 2 wide.
    [[nodiscard]] QVector3D placed(const QVector3D& fractions) const;
};

/// The parallel projection of a solid's space onto a viewport.
class Projection {
public:
    Projection(const Camera& camera, const Viewport& viewport, const Solid& solid);

    [[nodiscard]] QPointF toDevice(const QVector3D& point) const;
    /// Greater is nearer to the eye.
    [[nodiscard]] float depth(const QVector3D& point) const
    {
        return QVector3D::dotProduct(point, m_towardsEye);
    }

    [[nodiscard]] const Viewport& viewport() const { return m_viewport; }
    [[nodiscard]] QVector3D towardsEye() const { return m_towardsEye; }
    [[nodiscard]] QVector3D up() const { return m_up; }
    /// The point of space that is drawn at the centre of the viewport.
    [[nodiscard]] QVector3D focus() const { return m_focus; }
    [[nodiscard]] double pixelsPerUnit() const { return m_scale; }

private:
    Viewport m_viewport;
    QVector3D m_towardsEye;
    QVector3D m_right;
    QVector3D m_up;
    QVector3D m_focus;
    double m_scale;
};

} // namespace solverscope
