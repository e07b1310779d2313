#include "widgets/plot/solid.h"

#include <QtMath>
#include <vtkCellArray.h>
#include <vtkDoubleArray.h>
#include <vtkFlyingEdges3D.h>
#include <vtkIdList.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>

#include <algorithm>
#include <cmath>

namespace solverscope {

void Solid::addSheet(int columns, int rows, const std::function<Vertex(int, int)>& vertexAt)
{
    for (int j = 0; j < rows; ++j) {
        for (int i = 0; i < columns; ++i) {
            const auto own = static_cast<int>(vertices.size());
            vertices.push_back(vertexAt(i, j));
            if (i > 0 && j > 0) {
                triangles.push_back({own - columns - 1, own - columns, own});
                triangles.push_back({own - columns - 1, own, own - 1});
            }
        }
    }
}

void Solid::addIsosurfaces(std::vector<double> values, const std::array<int, 3>& size, const QVector3D& first,
                           const QVector3D& last, const std::vector<double>& levels)
{
    if (std::ranges::min(size) < 2) {
        return;
    }
    const vtkNew<vtkDoubleArray> scalars;
    scalars->SetArray(values.data(), std::ssize(values), 1);
    const vtkNew<vtkImageData> volume;
    volume->SetDimensions(size.data());
    volume->GetPointData()->SetScalars(scalars);
    const QVector3D spacing =
        (last - first) / QVector3D(static_cast<float>(size[0] - 1), static_cast<float>(size[1] - 1),
                                   static_cast<float>(size[2] - 1));

    for (const double level : levels) {
        const vtkNew<vtkFlyingEdges3D> contour;
        contour->SetInputData(volume);
        contour->SetValue(0, level);
        contour->ComputeNormalsOff();
        contour->Update();
        vtkPolyData* surface = contour->GetOutput();
        const auto offset = static_cast<int>(vertices.size());
        for (vtkIdType p = 0; p < surface->GetNumberOfPoints(); ++p) {
            const double* node = surface->GetPoint(p);
            const QVector3D indices(static_cast<float>(node[0]), static_cast<float>(node[1]),
                                    static_cast<float>(node[2]));
            vertices.push_back({first + spacing * indices, level});
        }
        const vtkNew<vtkIdList> corners;
        for (vtkIdType cell = 0; cell < surface->GetNumberOfPolys(); ++cell) {
            surface->GetPolys()->GetCellAtId(cell, corners);
            const auto corner = [&](int k) { return offset + static_cast<int>(corners->GetId(k)); };
            triangles.push_back({corner(0), corner(1), corner(2)});
        }
    }
}

void Solid::useEqualScales()
{
    const double longest =
        std::max({axes[0].range.span(), axes[1].range.span(), axes[2].range.span(), 1e-300});
    for (Axis& axis : axes) {
        const double lack = std::max(0.0, 0.02 * longest - axis.range.span());
        axis.range = {axis.range.low - lack / 2, axis.range.high + lack / 2};
    }
    width = axes[0].range.span() / longest;
    depth = axes[1].range.span() / longest;
    height = axes[2].range.span() / longest;
}

QVector3D Solid::fractionsOf(const std::array<double, 3>& point) const
{
    const auto along = [&](int d) { return static_cast<float>(axes.at(d).range.fractionOf(point.at(d))); };
    return {along(0), along(1), along(2)};
}

QVector3D Solid::placed(const QVector3D& fractions) const
{
    return (2 * fractions - QVector3D(1, 1, 1)) *
           QVector3D(static_cast<float>(width), static_cast<float>(depth), static_cast<float>(height));
}

Projection::Projection(const Camera& camera, const Viewport& viewport, const Solid& solid)
    : m_viewport(viewport)
{
    const auto azimuth = static_cast<float>(qDegreesToRadians(camera.azimuth));
    const auto elevation = static_cast<float>(qDegreesToRadians(camera.elevation));
    m_towardsEye = {std::cos(elevation) * std::cos(azimuth), std::cos(elevation) * std::sin(azimuth),
                    std::sin(elevation)};
    m_right = {-std::sin(azimuth), std::cos(azimuth), 0};
    m_up = QVector3D::crossProduct(m_towardsEye, m_right);

    // The box fits from any side at the first elevation; its labels need a few lines more.
    const double across = 2 * std::hypot(solid.width, solid.depth);
    const bool hasAxes = solid.axes[0].scale != Axis::Scale::Hidden;
    const QSizeF room =
        viewport.frame.size() - QSizeF(hasAxes ? 6 : 0, hasAxes ? 3 : 0) * viewport.theme.fontSize;
    m_scale = camera.zoom * std::max(4.0, std::min(room.width() / across,
                                                   room.height() / (1.77 * solid.height + 0.47 * across)));
    const QPointF shift = camera.pan * std::min(viewport.frame.width(), viewport.frame.height()) +
                          QPointF(1, -0.5) * (hasAxes ? viewport.theme.fontSize : 0);
    m_focus =
        m_up * static_cast<float>(shift.y() / m_scale) - m_right * static_cast<float>(shift.x() / m_scale);
}

QPointF Projection::toDevice(const QVector3D& point) const
{
    const QVector3D relative = point - m_focus;
    return m_viewport.frame.center() + m_scale * QPointF(QVector3D::dotProduct(relative, m_right),
                                                         -QVector3D::dotProduct(relative, m_up));
}

} // namespace solverscope
