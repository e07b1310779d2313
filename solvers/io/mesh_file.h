#pragma once

#include "solvers/domain/volume.h"
#include "solvers/io/source.h"

namespace solverscope {

/// The cells of a mesh as its file has them.
struct MeshCells {
    /// The corners are in the order that VTK and Gmsh share: round the base, and then round the top or the
    /// apex.
    enum class Shape { Triangle, Quadrangle, Tetrahedron, Pyramid, Prism, Hexahedron };
    struct Cell {
        Shape shape;
        std::array<int, 8> corners = {};
    };

    std::vector<Point> vertices = {};
    std::vector<Cell> cells = {};

    [[nodiscard]] static int cornersOf(Shape shape)
    {
        return std::array{3, 4, 4, 5, 6, 8}.at(static_cast<std::size_t>(shape));
    }
};

/// The cells of the highest dimension, cut into simplices that match across faces. Throws an `InputError` if
/// there are none, or if they make no sense.
[[nodiscard]] Volume volumeOf(MeshCells mesh, const Source& source);

/// Whether these first bytes are those of a Gmsh or a VTK file.
[[nodiscard]] bool isMeshFile(std::string_view start);
[[nodiscard]] Volume readMesh(const std::string& path);

/// VTK reads its own files, and this layer does without it, so the program hands the reader in when it
/// starts.
using VtkMeshReader = MeshCells (*)(const std::string& bytes, const Source& source);
void setVtkMeshReader(VtkMeshReader reader);

} // namespace solverscope
