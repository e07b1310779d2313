#include "app/library/vtk_meshes.h"

#include "solvers/io/bytes.h"
#include "solvers/io/mesh_file.h"
#include "solvers/io/scalar_text.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>
#include <vtkCellArray.h>
#include <vtkCellType.h>
#include <vtkDataSet.h>
#include <vtkDataSetReader.h>
#include <vtkIdList.h>
#include <vtkLogger.h>
#include <vtkPolyData.h>
#include <vtkStringOutputWindow.h>
#include <vtkUnsignedCharArray.h>
#include <vtkUnstructuredGrid.h>
#include <vtkXMLUnstructuredGridReader.h>

#include <algorithm>
#include <map>
#include <mutex>

namespace solverscope {
namespace {

/// Collects what VTK would print.
class VtkComplaints {
public:
    VtkComplaints()
    {
        vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
        vtkOutputWindow::SetInstance(m_window);
    }
    VtkComplaints(const VtkComplaints&) = delete;
    VtkComplaints& operator=(const VtkComplaints&) = delete;
    ~VtkComplaints() { vtkOutputWindow::SetInstance(nullptr); }

    /// The first, without the place in VTK's source and the address of its object; empty if there is none.
    [[nodiscard]] std::string first() const
    {
        const std::string all = m_window->GetOutput();
        std::string_view text = std::string_view(all).substr(std::min(all.find('\n') + 1, all.size()));
        text = text.substr(0, text.find('\n'));
        return std::string(trimmed(text.substr(holds(text, "): ") ? text.find("): ") + 3 : 0)));
    }

private:
    vtkNew<vtkStringOutputWindow> m_window;
};

/// VTK allocates what a count claims before it reads.
void refuseAbsurdCounts(std::string_view bytes, const Source& source)
{
    for (const std::string_view word : {"POINTS ", "CELLS ", "POLYGONS ", "CELL_TYPES ", "DIMENSIONS ",
                                        "NumberOfPoints=\"", "NumberOfCells=\""}) {
        for (std::size_t at = bytes.find(word); at != std::string_view::npos; at = bytes.find(word, at + 1)) {
            std::string_view rest = bytes.substr(at + word.size(), 64);
            double product = 1;
            while (const std::optional<Index> count = takeInteger(rest)) {
                product = static_cast<double>(*count) * (word == "DIMENSIONS " ? product : 1);
                if (product < 0 ||
                    product > 1e6 + (word.ends_with('"') ? 20 : 1) * static_cast<double>(bytes.size())) {
                    throw source.error(
                        fmt::format("it declares {} points or cells, which a file of this size cannot hold",
                                    formatNumber(product)));
                }
            }
        }
    }
}

/// Whether a list of so many integers, from the next line on, is made of lengths that are each followed by so
/// many.
bool chainsUp(std::string_view rest, Index size, bool isBinary)
{
    rest.remove_prefix(std::min(rest.find('\n'), rest.size()));
    Index next = 0;
    for (Index k = 0; k < size; ++k) {
        std::optional<Index> number;
        if (!isBinary) {
            rest.remove_prefix(std::min(rest.find_first_not_of(" \t\r\n"), rest.size()));
            number = takeInteger(rest);
        } else if (4 * k + 5 <= std::ssize(rest)) {
            number = numberAt<std::int32_t>(rest, 4 * k + 1, std::endian::big);
        }
        if (!number || *number < 0 || (k == next && *number > size)) {
            return false;
        }
        next += k == next ? *number + 1 : 0;
    }
    return next == size;
}

/// Before version 5 each cell begins with its length, which VTK follows wherever it leads.
void requireSoundCellLists(std::string_view text, const Source& source)
{
    std::string_view header = text.substr(0, 512);
    if (takeWord(header, "# vtk DataFile Version") && takeInteger(header) >= 5) {
        return;
    }
    const std::string lower = lowerCase(text);
    const bool isBinary =
        holds(lower.substr(0, lower.find("dataset", lower.find('\n', lower.find('\n') + 1))), "\nbinary");
    for (const std::string_view word : {"cells", "polygons", "vertices", "lines", "triangle_strips"}) {
        for (std::size_t at = lower.find(word); at != std::string::npos; at = lower.find(word, at + 1)) {
            std::string_view rest = text.substr(at + word.size());
            const std::optional<Index> cells = takeInteger(rest);
            const std::optional<Index> size = takeInteger(rest);
            if (cells && size && !chainsUp(rest, *size, isBinary)) {
                throw source.error(
                    "the mesh is damaged: the lengths of its cells do not add up to the size of their list");
            }
        }
    }
}

vtkSmartPointer<vtkDataSet> dataSetIn(const std::string& bytes, const Source& source)
{
    refuseAbsurdCounts(bytes, source);
    static std::mutex output;
    const std::scoped_lock lock(output);
    const VtkComplaints complaints;
    vtkSmartPointer<vtkDataSet> data;
    if (const std::string_view text = std::string_view(bytes).substr(bytes.find_first_of("#<"));
        text.starts_with('#')) {
        requireSoundCellLists(text, source);
        const vtkNew<vtkDataSetReader> reader;
        reader->ReadFromInputStringOn();
        reader->SetBinaryInputString(text.data(), static_cast<int>(text.size()));
        reader->Update();
        data = reader->GetOutput();
    } else if (holds(text.substr(0, 2048), "<UnstructuredGrid")) {
        const vtkNew<vtkXMLUnstructuredGridReader> reader;
        reader->ReadFromInputStringOn();
        reader->SetInputString(std::string(text));
        reader->Update();
        data = reader->GetOutput();
    } else {
        throw source.error("this VTK file is no unstructured grid in one piece; save it as .vtu or .vtk");
    }
    auto* grid = vtkUnstructuredGrid::SafeDownCast(data);
    bool isSound = grid == nullptr || grid->GetCells() == nullptr ||
                   (grid->GetCells()->IsValid() && grid->GetCellTypesArray() != nullptr &&
                    grid->GetCellTypesArray()->GetNumberOfValues() == grid->GetCells()->GetNumberOfCells());
    if (auto* surface = vtkPolyData::SafeDownCast(data)) {
        isSound = std::ranges::all_of(
            std::array{surface->GetVerts(), surface->GetLines(), surface->GetPolys(), surface->GetStrips()},
            &vtkCellArray::IsValid);
    }
    if (const std::string complaint = complaints.first(); !complaint.empty() || data == nullptr || !isSound) {
        throw source.error("the mesh is damaged" +
                           (complaint.empty() ? "" : ": " + harmless(complaint.substr(0, 200))));
    }
    return data;
}

void addVtkCell(int type, vtkIdList& ids, MeshCells& mesh, const Source& source)
{
    using enum MeshCells::Shape;
    static const std::map<int, MeshCells::Shape> shapes = {{VTK_TRIANGLE, Triangle},
                                                           {VTK_QUADRATIC_TRIANGLE, Triangle},
                                                           {VTK_BIQUADRATIC_TRIANGLE, Triangle},
                                                           {VTK_LAGRANGE_TRIANGLE, Triangle},
                                                           {VTK_POLYGON, Triangle},
                                                           {VTK_TRIANGLE_STRIP, Triangle},
                                                           {VTK_QUAD, Quadrangle},
                                                           {VTK_PIXEL, Quadrangle},
                                                           {VTK_QUADRATIC_QUAD, Quadrangle},
                                                           {VTK_BIQUADRATIC_QUAD, Quadrangle},
                                                           {VTK_LAGRANGE_QUADRILATERAL, Quadrangle},
                                                           {VTK_TETRA, Tetrahedron},
                                                           {VTK_QUADRATIC_TETRA, Tetrahedron},
                                                           {VTK_LAGRANGE_TETRAHEDRON, Tetrahedron},
                                                           {VTK_HEXAHEDRON, Hexahedron},
                                                           {VTK_VOXEL, Hexahedron},
                                                           {VTK_QUADRATIC_HEXAHEDRON, Hexahedron},
                                                           {VTK_TRIQUADRATIC_HEXAHEDRON, Hexahedron},
                                                           {VTK_LAGRANGE_HEXAHEDRON, Hexahedron},
                                                           {VTK_WEDGE, Prism},
                                                           {VTK_QUADRATIC_WEDGE, Prism},
                                                           {VTK_BIQUADRATIC_QUADRATIC_WEDGE, Prism},
                                                           {VTK_LAGRANGE_WEDGE, Prism},
                                                           {VTK_PYRAMID, Pyramid},
                                                           {VTK_QUADRATIC_PYRAMID, Pyramid}};
    if (type <= VTK_POLY_LINE || type == VTK_QUADRATIC_EDGE || type == VTK_CUBIC_LINE ||
        type == VTK_LAGRANGE_CURVE) {
        return;
    }
    if (!shapes.contains(type) || ids.GetNumberOfIds() < MeshCells::cornersOf(shapes.at(type))) {
        throw source.error(fmt::format(
            "it has a cell of type {} with {}, which cannot be used; cut the mesh into tetrahedra", type,
            formatCount(ids.GetNumberOfIds(), "point")));
    }
    const auto corner = [&](vtkIdType k) {
        return static_cast<int>(std::clamp<vtkIdType>(ids.GetId(k), -1, 2'000'000'000));
    };
    if (type == VTK_POLYGON || type == VTK_TRIANGLE_STRIP) {
        for (vtkIdType k = 2; k < ids.GetNumberOfIds(); ++k) {
            mesh.cells.push_back(
                {Triangle, {corner(type == VTK_POLYGON ? 0 : k - 2), corner(k - 1), corner(k)}});
        }
        return;
    }
    MeshCells::Cell& cell = mesh.cells.emplace_back(MeshCells::Cell{shapes.at(type)});
    for (int k = 0; k < MeshCells::cornersOf(cell.shape); ++k) {
        // These two count their corners along the axes, and not round a face.
        cell.corners.at(k) = corner((type == VTK_PIXEL || type == VTK_VOXEL) && k % 4 >= 2 ? k ^ 1 : k);
    }
}

MeshCells readVtkMesh(const std::string& bytes, const Source& source)
{
    const vtkSmartPointer<vtkDataSet> data = dataSetIn(bytes, source);
    MeshCells mesh;
    for (vtkIdType k = 0; k < data->GetNumberOfPoints(); ++k) {
        data->GetPoint(k, mesh.vertices.emplace_back().data());
    }
    const vtkNew<vtkIdList> ids;
    for (vtkIdType cell = 0; cell < data->GetNumberOfCells(); ++cell) {
        data->GetCellPoints(cell, ids);
        addVtkCell(data->GetCellType(cell), *ids, mesh, source);
    }
    return mesh;
}

} // namespace

void installVtkMeshReader()
{
    setVtkMeshReader(readVtkMesh);
}

} // namespace solverscope
