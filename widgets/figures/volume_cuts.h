#pragma once

#include "solvers/domain/volume.h"

// Cutting a field on tetrahedra, by VTK.
namespace solverscope {

/// Triangles in space, with a value at each vertex.
struct ValuedSurface {
    std::vector<Point> vertices = {};
    std::vector<double> values = {};
    std::vector<std::array<int, 3>> triangles = {};
};

/// The volume itself or, if it has only vertices, their Delaunay cells without those that reach across a gap.
[[nodiscard]] const Volume& withCells(const Volume& volume);

/// The section at the height z. With `takesNearest`, values are those of the nearest vertex and not
/// interpolated.
[[nodiscard]] ValuedSurface sectionOf(const Volume& volume, const Vector& values, double z,
                                      bool takesNearest = false);
[[nodiscard]] ValuedSurface skinBelow(const Volume& volume, const Vector& values, double z);
[[nodiscard]] ValuedSurface isosurfaceOf(const Volume& volume, const Vector& values, double level);

} // namespace solverscope
