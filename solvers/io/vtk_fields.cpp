#include "solvers/io/vtk_fields.h"

#include "solvers/domain/volume.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace solverscope {
namespace {

std::string vtkGeometryOf(const Mesh& mesh)
{
    std::string text = fmt::format("DATASET POLYDATA\nPOINTS {} double\n", mesh.vertices.size());
    for (const auto& [x, y] : mesh.vertices) {
        text += fmt::format("{} {} 0\n", x, y);
    }
    text += fmt::format("POLYGONS {} {}\n", mesh.triangles.size(), 4 * mesh.triangles.size());
    for (const std::array<int, 3>& corners : mesh.triangles) {
        text += fmt::format("3 {}\n", fmt::join(corners, " "));
    }
    return text + fmt::format("POINT_DATA {}\n", mesh.vertices.size());
}

std::string vtkGeometryOf(const Volume& volume)
{
    std::string text = fmt::format("DATASET UNSTRUCTURED_GRID\nPOINTS {} double\n", volume.vertices.size());
    for (const Point& vertex : volume.vertices) {
        text += fmt::format("{}\n", fmt::join(vertex, " "));
    }
    const auto addCells = [&](const auto& cells, std::size_t corners, int type) {
        text += fmt::format("CELLS {} {}\n", cells.size(), (corners + 1) * cells.size());
        for (const auto& cell : cells) {
            text += fmt::format("{} {}\n", corners, fmt::join(cell, " "));
        }
        text += fmt::format("CELL_TYPES {}\n{}\n", cells.size(),
                            fmt::join(std::vector(cells.size(), type), "\n"));
    };
    volume.tetrahedra.empty() ? addCells(volume.skin, 3, 5) : addCells(volume.tetrahedra, 4, 10);
    return text + fmt::format("POINT_DATA {}\n", volume.vertices.size());
}

std::string vtkGeometryOf(const Grid& grid)
{
    std::string text = fmt::format("DATASET RECTILINEAR_GRID\nDIMENSIONS {} {} {}\n", grid.size(0),
                                   grid.size(1), grid.size(2));
    for (int d = 0; d < 3; ++d) {
        text += fmt::format("{}_COORDINATES {} double\n{}\n", "XYZ"[d], grid.size(d),
                            fmt::join(grid.axes[d].positions, "\n"));
    }
    return text + fmt::format("POINT_DATA {}\n", grid.nodeCount());
}

} // namespace

std::string toVtk(const Problem& problem, const std::vector<std::pair<std::string, Vector>>& fields)
{
    const auto size = static_cast<int>(problem.matrix->domain().nodeCount());
    const Grid grid = problem.matrix->grid() != nullptr
                          ? *problem.matrix->grid()
                          : Grid::cube(1, GridAxis::uniform(size, Boundary::Dirichlet, 0, size + 1));
    const Domain& domain = problem.matrix->domain();
    const Mesh* mesh = domain.mesh();
    const int components = problem.matrix->unknownsPerNode();
    std::string text = "# vtk DataFile Version 3.0\nSolverscope\nASCII\n" +
                       (mesh != nullptr              ? vtkGeometryOf(*mesh)
                        : domain.volume() != nullptr ? vtkGeometryOf(*domain.volume())
                                                     : vtkGeometryOf(grid)) +
                       fmt::format("FIELD fields {}\n", fields.size() * components);
    for (const auto& [name, unknowns] : fields) {
        for (int c = 0; c < components; ++c) {
            Vector values = components == 1 ? domain.atPoints(unknowns)
                                            : domain.atPoints(problem.matrix->valuesOfField(unknowns, c));
            if (name == "solution") {
                domain.addBoundaryValues(values);
            }
            text += fmt::format("{}{} 1 {} double\n{}\n", name,
                                components == 1 ? "" : "_" + problem.matrix->fields().at(c), values.size(),
                                fmt::join(values.data(), values.data() + values.size(), "\n"));
        }
    }
    return text;
}

} // namespace solverscope
