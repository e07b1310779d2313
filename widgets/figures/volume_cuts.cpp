#include "widgets/figures/volume_cuts.h"

#include <vtkCallbackCommand.h>
#include <vtkCellArray.h>
#include <vtkCleanPolyData.h>
#include <vtkClipPolyData.h>
#include <vtkContourFilter.h>
#include <vtkCutter.h>
#include <vtkDelaunay3D.h>
#include <vtkDoubleArray.h>
#include <vtkIdList.h>
#include <vtkPlane.h>
#include <vtkPointData.h>
#include <vtkPoints.h>
#include <vtkPolyData.h>
#include <vtkStaticPointLocator.h>
#include <vtkUnstructuredGrid.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

template <class Data>
vtkSmartPointer<Data> pointsWith(const std::vector<Point>& vertices, const Vector& values)
{
    const vtkNew<vtkPoints> points;
    points->SetDataTypeToDouble();
    const vtkNew<vtkDoubleArray> scalars;
    for (const Point& vertex : vertices) {
        const vtkIdType k = points->InsertNextPoint(vertex.data());
        scalars->InsertNextValue(std::isfinite(values[k]) ? values[k] : 0);
    }
    auto data = vtkSmartPointer<Data>::New();
    data->SetPoints(points);
    data->GetPointData()->SetScalars(scalars);
    return data;
}

/// With only the tetrahedra in which `heightOf` passes the level, which are few.
template <class Height>
vtkSmartPointer<vtkUnstructuredGrid> cellsAcross(const Volume& volume, const Vector& values,
                                                 const Height& heightOf, double level)
{
    auto grid = pointsWith<vtkUnstructuredGrid>(volume.vertices, values);
    const vtkNew<vtkCellArray> cells;
    for (const auto& [a, b, c, d] : volume.tetrahedra) {
        if (const auto [low, high] = std::minmax({heightOf(a), heightOf(b), heightOf(c), heightOf(d)});
            low <= level && level <= high) {
            cells->InsertNextCell({a, b, c, d});
        }
    }
    grid->SetCells(VTK_TETRA, cells);
    return grid;
}

ValuedSurface outputOf(vtkPolyDataAlgorithm& filter)
{
    filter.Update();
    vtkPolyData* data = filter.GetOutput();
    ValuedSurface surface;
    for (vtkIdType k = 0; k < data->GetNumberOfPoints(); ++k) {
        data->GetPoint(k, surface.vertices.emplace_back().data());
        surface.values.push_back(data->GetPointData()->GetScalars()->GetTuple1(k));
    }
    const vtkNew<vtkIdList> corners;
    for (vtkIdType cell = 0; cell < data->GetNumberOfPolys(); ++cell) {
        data->GetPolys()->GetCellAtId(cell, corners);
        const auto corner = [&](vtkIdType k) { return static_cast<int>(corners->GetId(k)); };
        for (vtkIdType k = 2; k < corners->GetNumberOfIds(); ++k) {
            surface.triangles.push_back({corner(0), corner(k - 1), corner(k)});
        }
    }
    return surface;
}

vtkSmartPointer<vtkPlane> planeAt(double z)
{
    auto plane = vtkSmartPointer<vtkPlane>::New();
    plane->SetOrigin(0, 0, z);
    plane->SetNormal(0, 0, 1);
    return plane;
}

Volume delaunayCellsOf(const Volume& bare)
{
    // The points of a lattice lie on common spheres, and a slight shake decides between their cells.
    std::vector<Point> shaken = bare.vertices;
    const Vector noise = randomVector(3 * std::ssize(shaken), 1);
    for (Index k = 0; k < noise.size(); ++k) {
        shaken[k / 3].at(k % 3) += 0.003 * bare.reach[k / 3] * noise[k];
    }
    const vtkNew<vtkDelaunay3D> delaunay;
    delaunay->SetInputData(pointsWith<vtkPolyData>(shaken, Vector::Zero(std::ssize(shaken))));
    delaunay->SetTolerance(0);
    // A few flat cells do no harm to a picture, so the warning about them goes nowhere.
    delaunay->AddObserver(vtkCommand::WarningEvent, vtkNew<vtkCallbackCommand>());
    delaunay->SetOffset(20);
    delaunay->Update();
    Volume volume{bare.vertices};
    const vtkNew<vtkIdList> ids;
    for (vtkIdType cell = 0; cell < delaunay->GetOutput()->GetNumberOfCells(); ++cell) {
        delaunay->GetOutput()->GetCellPoints(cell, ids);
        std::array<int, 4> corners = {};
        std::transform(ids->begin(), ids->begin() + 4, corners.begin(),
                       [](vtkIdType id) { return static_cast<int>(id); });
        bool isLocal = true;
        for (int k = 0; k < 16; ++k) {
            const int a = corners.at(k / 4);
            const int b = corners.at(k % 4);
            isLocal = isLocal && (Eigen::Vector3d::Map(bare.vertices[a].data()) -
                                  Eigen::Vector3d::Map(bare.vertices[b].data()))
                                         .norm() <= std::max(bare.reach[a], bare.reach[b]);
        }
        if (isLocal) {
            volume.tetrahedra.push_back(corners);
        }
    }
    volume.findSkin();
    return volume;
}

} // namespace

const Volume& withCells(const Volume& volume)
{
    return volume.reach.empty()
               ? volume
               : *volume.madeUp->get([&] { return std::make_shared<const Volume>(delaunayCellsOf(volume)); });
}

ValuedSurface sectionOf(const Volume& volume, const Vector& values, double z, bool takesNearest)
{
    const auto cells = cellsAcross(volume, values, [&](int vertex) { return volume.vertices[vertex][2]; }, z);
    if (cells->GetNumberOfCells() == 0) {
        return {};
    }
    const vtkNew<vtkCutter> cutter;
    cutter->SetInputData(cells);
    cutter->SetCutFunction(planeAt(z));
    // Neighbouring cells must share their points, or each would seem to have a rim.
    const vtkNew<vtkCleanPolyData> merger;
    merger->SetInputConnection(cutter->GetOutputPort());
    merger->SetTolerance(1e-8);
    ValuedSurface section = outputOf(*merger);
    if (takesNearest) {
        const vtkNew<vtkStaticPointLocator> locator;
        locator->SetDataSet(cells);
        locator->BuildLocator();
        std::ranges::transform(section.vertices, section.values.begin(), [&](const Point& point) {
            return values[locator->FindClosestPoint(point.data())];
        });
    }
    return section;
}

ValuedSurface skinBelow(const Volume& volume, const Vector& values, double z)
{
    if (volume.skin.empty()) {
        return {};
    }
    const auto skin = pointsWith<vtkPolyData>(volume.vertices, values);
    const vtkNew<vtkCellArray> triangles;
    for (const auto& [a, b, c] : volume.skin) {
        triangles->InsertNextCell({a, b, c});
    }
    skin->SetPolys(triangles);
    const vtkNew<vtkClipPolyData> clipper;
    clipper->SetInputData(skin);
    clipper->SetClipFunction(planeAt(z));
    clipper->InsideOutOn();
    return outputOf(*clipper);
}

ValuedSurface isosurfaceOf(const Volume& volume, const Vector& values, double level)
{
    const auto cells = cellsAcross(volume, values, [&](int vertex) { return values[vertex]; }, level);
    if (cells->GetNumberOfCells() == 0) {
        return {};
    }
    const vtkNew<vtkContourFilter> contour;
    contour->SetInputData(cells);
    contour->SetValue(0, level);
    contour->ComputeNormalsOff();
    contour->ComputeScalarsOn();
    return outputOf(*contour);
}

} // namespace solverscope
