#include "solvers/domain/detection.h"
#include "solvers/domain/mesh_domain.h"
#include "solvers/linalg/floating_pieces.h"
#include "solvers/linalg/real_form.h"
#include "solvers/methods/factorizations/null_space.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/problems/loaded_system.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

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

SystemStructure structureAskedFor(const Settings& settings, const LoadedSystem& system)
{
    const SparsePtr& a = system.matrix.matrix;
    SystemStructure structure{.isComplex = system.isComplex()};
    Index perNode = 1;
    if (system.coordinates && system.coordinates->rows() == a->rows() && system.coordinates->columns() == 2) {
        Mesh mesh = meshThrough(*a, DenseMatrix(*system.coordinates->matrix));
        if (mesh.triangles.empty()) {
            throw InputError(settings.key("coordinates"),
                             "these coordinates and the pattern of the matrix span no triangle");
        }
        structure.domain = std::make_shared<MeshDomain>(std::move(mesh));
    } else if (const std::optional<Grid> grid = gridAskedFor(settings, a)) {
        structure.domain = gridDomain(*grid);
        perNode = a->rows() / grid->nodeCount();
    } else {
        perNode = system.matrix.blockSize;
    }
    for (Index field = 1; field <= perNode; ++field) {
        const std::string name = perNode == 1 ? "" : fmt::format("u{}", field);
        if (structure.isComplex) {
            structure.fields.insert(structure.fields.end(),
                                    {std::string(trimmed("Re " + name)), std::string(trimmed("Im " + name))});
        } else if (perNode > 1) {
            structure.fields.push_back(name);
        }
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

/// Such a matrix is no system, and its size alone would keep every method and view busy.
void refuseMostlyEmpty(const SparseMatrix& a, const std::string& name)
{
    constexpr Index mostEmpty = 50'000;
    if (a.rows() > 2 * a.nonZeros() + mostEmpty) {
        throw InputError(
            name, fmt::format(
                      "the matrix has {} and the number of its entries is only {}, so most of its equations "
                      "are empty; check the size that it declares",
                      formatCount(a.rows(), "row"), formatCount(a.nonZeros())));
    }
}

void setRightHandSide(Problem& problem, const LoadedSystem& system, bool makesConsistent)
{
    const Index size = system.matrix.rows();
    if (!system.rhs) {
        const Vector made =
            needsRamp(system.matrix) ? Vector(Vector::LinSpaced(size, 0, 1)) : Vector(Vector::Ones(size));
        manufactureSolution(problem, system.solution      ? unknownsFrom(*system.solution, system.isComplex())
                                     : system.isComplex() ? realFormOf(made.cast<Complex>().eval())
                                                          : made);
        return;
    }
    problem.rhs = unknownsFrom(*system.rhs, system.isComplex());
    if (makesConsistent) {
        problem.rhs = consistentPart(*problem.matrix, problem.rhs);
        problem.rhsSource += ", made consistent";
    }
    if (system.solution) {
        problem.solution = unknownsFrom(*system.solution, system.isComplex());
        Vector residual;
        problem.matrix->residual(problem.rhs, *problem.solution, residual);
        if (constexpr double negligible = 1e-9; safeNorm(residual) > negligible * safeNorm(problem.rhs)) {
            problem.notes.push_back(fmt::format("The given solution does not solve this system exactly: its "
                                                "relative residual is {}. Errors are distances "
                                                "from it, and will not fall to zero.",
                                                formatNumber(safeNorm(residual) / safeNorm(problem.rhs), 2)));
        }
    }
}

Problem buildFromFile(const Settings& settings)
{
    const LoadedSystem system = loadSystem(settings);
    const Variable& a = system.matrix;
    refuseMostlyEmpty(*a.matrix, harmless(settings.text("path")));
    Problem problem{.title = harmless(fileName(settings.text("path"))),
                    .matrix = std::make_shared<Operator>(
                        system.isComplex() ? share(realFormOf(*a.matrix, a.imaginary.get())) : a.matrix,
                        structureAskedFor(settings, system)),
                    .notes = system.notes,
                    .rhsSource = system.rhsSource,
                    .offer = system.offer};
    if (system.isComplex()) {
        problem.notes.emplace_back("The system is complex. It is held in real form, with the real and the "
                                   "imaginary part as the two unknowns of a node.");
    }
    if (const Grid* grid = problem.matrix->grid(); grid != nullptr && settings.text("boundary") == "auto") {
        std::ranges::move(notesOnSides(*grid), std::back_inserter(problem.notes));
    }
    setRightHandSide(problem, system, settings.flag("consistent"));
    return problem;
}

} // namespace

ProblemKind fileKind()
{
    return {
        .about =
            {"file",
             "Matrix file",
             "A square matrix from a file, real or complex.",
             {Parameter::path("path", "Matrix", "In any of the formats that can be read."),
              Parameter::text("variable", "Variable", "", "Which matrix, if the file holds several.")
                  .advanced(),
              Parameter::path("rhs", "Right-hand side",
                              "A vector; without one, the matrix file's own or b = A·(1, …, 1)."),
              Parameter::text(
                  "rhs-variable", "Variable of b", "",
                  "Which vector is b, if the file holds several; none leaves the file's own aside.")
                  .advanced(),
              Parameter::integer("rhs-column", "Column of b", 0, {0, 1e8},
                                 "Which of several columns is b, counted from 1; 0 takes the first.")
                  .advanced(),
              Parameter::choice("mirror", "Mirror", {"no", "symmetric", "hermitian"},
                                "Completes a matrix of which only one triangle is stored.")
                  .advanced(),
              Parameter::path("solution", "Solution",
                              "A known solution, to measure the error against; without b, it gives b = A x.")
                  .advanced(),
              Parameter::text("solution-variable", "Variable of x", "",
                              "Which vector is the solution, in that file or else in the matrix's.")
                  .advanced(),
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
              Parameter::path("modes", "Modes",
                              "Near-null vectors, as columns; without them, the matrix file's own B.")
                  .advanced(),
              consistencyParameter()}},
        .build = buildFromFile,
        .usualSolver = "method=ilu krylov=gmres",
        .hasGrid = Gridded::Perhaps};
}

} // namespace solverscope
