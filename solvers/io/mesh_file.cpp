#include "solvers/io/mesh_file.h"

#include "solvers/io/gmsh.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <atomic>
#include <cmath>

namespace solverscope {
namespace {

std::atomic<VtkMeshReader>& vtkMeshReader()
{
    static std::atomic<VtkMeshReader> reader = nullptr;
    return reader;
}

using CellFace = std::vector<int>;

const std::vector<CellFace>& facesOf(MeshCells::Shape shape)
{
    static const std::array<std::vector<CellFace>, 6> faces = {
        {{{0, 1, 2}},
         {{0, 1, 2, 3}},
         {{0, 1, 2}, {0, 1, 3}, {1, 2, 3}, {2, 0, 3}},
         {{0, 1, 2, 3}, {0, 1, 4}, {1, 2, 4}, {2, 3, 4}, {3, 0, 4}},
         {{0, 1, 2}, {3, 4, 5}, {0, 1, 4, 3}, {1, 2, 5, 4}, {2, 0, 3, 5}},
         {{0, 1, 2, 3}, {4, 5, 6, 7}, {0, 1, 5, 4}, {1, 2, 6, 5}, {2, 3, 7, 6}, {3, 0, 4, 7}}}};
    return faces.at(static_cast<std::size_t>(shape));
}

/// A simplex with a repeated corner, as a collapsed cell gives, is left out.
template <std::size_t Corners>
void addSimplex(std::vector<std::array<int, Corners>>& simplices, std::array<int, Corners> corners)
{
    std::ranges::sort(corners);
    if (std::ranges::adjacent_find(corners) == corners.end()) {
        simplices.push_back(corners);
    }
}

/// Each face is cut from its lowest vertex, so that both of its cells cut it alike, and each cell from its
/// own.
void addCell(const MeshCells::Cell& cell, Volume& volume)
{
    const int apex = std::ranges::min(std::span(cell.corners).first(MeshCells::cornersOf(cell.shape)));
    for (CellFace face : facesOf(cell.shape)) {
        std::ranges::transform(face, face.begin(), [&](int k) { return cell.corners.at(k); });
        std::ranges::rotate(face, std::ranges::min_element(face));
        for (std::size_t k = 2; k < face.size(); ++k) {
            if (cell.shape < MeshCells::Shape::Tetrahedron) {
                addSimplex(volume.skin, {face[0], face[k - 1], face[k]});
            } else {
                addSimplex(volume.tetrahedra, {apex, face[0], face[k - 1], face[k]});
            }
        }
    }
}

/// Gmsh repeats an element for each physical group that has it.
template <class Simplices>
void removeRepeated(Simplices& simplices)
{
    std::ranges::sort(simplices);
    simplices.erase(std::ranges::unique(simplices).begin(), simplices.end());
}

} // namespace

Volume volumeOf(MeshCells mesh, const Source& source)
{
    Volume volume{.vertices = std::move(mesh.vertices)};
    for (const Point& vertex : volume.vertices) {
        if (!std::ranges::all_of(vertex, [](double x) { return std::abs(x) < 1e30; })) {
            throw source.error(fmt::format("vertex {} is not finite, or lies beyond 10³⁰",
                                           &vertex - volume.vertices.data() + 1));
        }
    }
    for (const MeshCells::Cell& cell : mesh.cells) {
        if (std::ranges::min(cell.corners) < 0 ||
            std::ranges::max(cell.corners) >= std::ssize(volume.vertices)) {
            throw source.error("a cell has a corner that is not among the " +
                               formatCount(std::ssize(volume.vertices)) + " vertices");
        }
        addCell(cell, volume);
    }
    removeRepeated(volume.tetrahedra);
    removeRepeated(volume.skin);
    if (!volume.tetrahedra.empty()) {
        volume.findSkin();
    }
    if (volume.skin.empty()) {
        throw source.error("it has no triangles, quadrangles or solid cells; in Gmsh, put the surface or the "
                           "volume in a physical group");
    }
    return volume;
}

bool isMeshFile(std::string_view start)
{
    const std::string text = decodeText(std::string(start.substr(0, 2048)));
    const std::string_view first = trimmed(text);
    return first.starts_with("$MeshFormat") || first.starts_with("# vtk DataFile") ||
           (first.starts_with('<') && holds(first, "<VTKFile"));
}

Volume readMesh(const std::string& path)
{
    const std::string bytes = decodeText(readFile(path));
    const Source source(path, bytes.size());
    if (!isMeshFile(bytes)) {
        throw source.error("this is no mesh in Gmsh's .msh or VTK's .vtu or .vtk format");
    }
    if (trimmed(bytes).starts_with('$')) {
        return volumeOf(parseGmsh(bytes, source), source);
    }
    const VtkMeshReader reader = vtkMeshReader();
    if (reader == nullptr) {
        throw source.error("this program was built without VTK, and reads only Gmsh's meshes");
    }
    return volumeOf(reader(bytes, source), source);
}

void setVtkMeshReader(VtkMeshReader reader)
{
    vtkMeshReader() = reader;
}

} // namespace solverscope
