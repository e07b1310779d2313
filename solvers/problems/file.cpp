#include "solvers/domain/detection.h"
#include "solvers/domain/mesh_domain.h"
#include "solvers/io/matrix_file.h"
#include "solvers/linalg/floating_pieces.h"
#include "solvers/methods/factorizations/null_space.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

Vector readRightHandSide(const std::string& path, const Variable& matrix)
{
    const MatrixFile file = readMatrixFile(path);
    if (std::optional<Vector> named = file.rightHandSideOf(matrix)) {
        return *named;
    }
    const SparseMatrix& rhs = *file.chosen({}, path).matrix;
    const Index size = matrix.matrix->rows();
    if (std::min(rhs.rows(), rhs.cols()) != 1 || rhs.size() != size) {
        throw InputError(path, fmt::format("the right-hand side is {} × {}, and the matrix needs {} × 1",
                                           rhs.rows(), rhs.cols(), size));
    }
    return DenseMatrix(rhs).reshaped();
}

DomainPtr readMesh(const std::string& path, const SparseMatrix& a)
{
    for (const auto& [name, table] : readMatrixFile(path).variables) {
        if (table->rows() == a.rows() && table->cols() == 2) {
            Mesh mesh = meshThrough(a, DenseMatrix(*table));
            if (mesh.triangles.empty()) {
                throw InputError(path, "these coordinates and the pattern of the matrix span no triangle");
            }
            return std::make_shared<MeshDomain>(std::move(mesh));
        }
    }
    throw InputError(path, fmt::format("node coordinates need {} rows of two numbers, x and y", a.rows()));
}

std::optional<Grid> gridAskedFor(const Settings& settings, const SparsePtr& a)
{
    const std::string asked = lowerCase(trimmed(settings.text("grid")));
    if (asked == "none") {
        return std::nullopt;
    }
    const std::vector<int> sizes =
        asked == "auto" ? detectGridSizes(*a) : parseGridSizes(asked, a->rows(), settings.key("grid"));
    if (sizes.empty()) {
        return std::nullopt;
    }
    if (settings.text("boundary") != "auto") {
        return gridOfSizes(sizes, allSides(boundaryOf(settings)));
    }
    return gridOfSizes(sizes, allRowsSumToZero(*a) ? allSides(Boundary::Neumann) : detectSides(*a, sizes));
}

SystemStructure structureAskedFor(const Settings& settings, const SparsePtr& a)
{
    if (const std::string coordinates = settings.text("coordinates"); !coordinates.empty()) {
        return {readMesh(coordinates, *a)};
    }
    const std::optional<Grid> grid = gridAskedFor(settings, a);
    if (!grid) {
        return {};
    }
    SystemStructure structure{gridDomain(*grid)};
    const Index perNode = a->rows() / grid->nodeCount();
    for (Index field = 1; perNode > 1 && field <= perNode; ++field) {
        structure.fields.push_back(fmt::format("u{}", field));
    }
    return structure;
}

std::vector<std::string> notesOnSides(const Grid& grid)
{
    std::vector<std::string> neumann;
    for (int side = 0; side < 2 * grid.dim; ++side) {
        if (const GridAxis& axis = grid.axes.at(side / 2); axis.ends.at(side % 2) == Boundary::Neumann) {
            neumann.push_back((side % 2 == 0 ? "low " : "high ") + axis.name);
        }
    }
    if (neumann.empty()) {
        return {};
    }
    return {"By the sums of their rows, these sides of the grid are taken for Neumann sides: " +
            joined(neumann) + ". The setting problem.boundary overrides that."};
}

Problem buildFromFile(const Settings& settings)
{
    const std::string path = settings.text("path");
    if (path.empty()) {
        throw InputError(settings.key("path"), "no file is chosen; give the path of a matrix");
    }
    const MatrixFile file = readMatrixFile(path);
    const Variable& variable = file.chosen(settings.text("variable"), path);
    const SparsePtr& matrix = variable.matrix;
    const Index size = matrix->rows();
    if (size != matrix->cols()) {
        throw file.notSquare(variable, path);
    }
    Problem problem{.title = fileName(path),
                    .matrix = std::make_shared<Operator>(matrix, structureAskedFor(settings, matrix))};
    if (const Grid* grid = problem.matrix->grid(); grid != nullptr && settings.text("boundary") == "auto") {
        problem.notes = notesOnSides(*grid);
    }
    const std::string rhsPath = settings.text("rhs");
    if (const std::optional<Vector> rhs =
            rhsPath.empty() ? file.rightHandSideOf(variable) : readRightHandSide(rhsPath, variable)) {
        problem.rhs = settings.flag("consistent") ? consistentPart(*problem.matrix, *rhs) : *rhs;
    } else {
        // All ones would give b = 0 for a matrix whose rows sum to zero.
        manufactureSolution(problem, allRowsSumToZero(*matrix) ? Vector(Vector::LinSpaced(size, 0, 1))
                                                               : Vector(Vector::Ones(size)));
    }
    return problem;
}

} // namespace

ProblemKind fileKind()
{
    return {
        .about =
            {"file",
             "Matrix file",
             "A real square matrix from a file.",
             {Parameter::path("path", "Matrix", "In any of the formats that can be read."),
              Parameter::text("variable", "Variable", "", "Which matrix, if the file holds several.")
                  .advanced(),
              Parameter::path("rhs", "Right-hand side",
                              "A vector; without one, the matrix file's own or b = A·(1, …, 1)."),
              Parameter::text(
                  "grid", "Grid", "auto",
                  "auto detects it from the pattern; or none, or sizes such as 30x30, with x fastest."),
              Parameter::choice(
                  "boundary", "Boundary", {"auto", "dirichlet", "neumann", "periodic"},
                  "The condition on the sides of that grid; auto tells each side by the sums of its rows.")
                  .advanced(),
              Parameter::path(
                  "coordinates", "Coordinates",
                  "A table with x and y for each unknown, to draw on; it takes the place of a grid."),
              consistencyParameter()}},
        .build = buildFromFile,
        .usualSolver = "method=ilu krylov=gmres",
        .hasGrid = Gridded::Perhaps};
}

} // namespace solverscope
