#include "solvers/problems/file.h"

#include "solvers/linalg/real_form.h"
#include "solvers/methods/factorizations/null_space.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/problems/file_structure.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

void refuseMostlyEmpty(const SparseMatrix& a, const std::string& name)
{
    if (isMostlyEmpty(a)) {
        throw InputError(
            name, fmt::format(
                      "the matrix has {} and the number of its entries is only {}, so most of its equations "
                      "are empty; check the size that it declares",
                      formatCount(a.rows(), "row"), formatCount(a.nonZeros())));
    }
}

void setRightHandSide(Problem& problem, const LoadedSystem& system, bool makesConsistent)
{

    if (!system.rhs) {
        const Vector made = madeSolutionFor(system.matrix).first;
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

} // namespace

Problem problemOf(const LoadedSystem& system, const Settings& settings, const std::string& name)
{
    const Variable& a = system.matrix;
    refuseMostlyEmpty(*a.matrix, harmless(name));
    FileStructure found = structureOf(system, settings);
    Problem problem{.title = harmless(fileName(name)),
                    .matrix = operatorOf(system, std::move(found.structure)),
                    .notes = system.notes,
                    .rhsSource = system.rhsSource,
                    .offer = system.offer,
                    .isGivenInRealForm = found.isRealForm};
    if (system.isComplex()) {
        problem.notes.emplace_back("The system is complex. It is held in real form, with the real and the "
                                   "imaginary part as the two unknowns of a node.");
    }
    std::ranges::move(found.notes, std::back_inserter(problem.notes));
    setRightHandSide(problem, system, settings.has("consistent") && settings.flag("consistent"));
    return problem;
}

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
                  .zeroMeans("auto")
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
              Parameter::path("coordinates", "Coordinates",
                              "A mesh, or a table with 2 or 3 coordinates for each node or unknown, to draw "
                              "on and for rigid-body modes; it takes the place of a grid."),
              Parameter::integer("block", "Unknowns a node", 0, {0, 100}, "0 finds them in the pattern.")
                  .zeroMeans("auto"),
              Parameter::choice(
                  "numbering", "Numbering", {"auto", "interleaved", "by-field"},
                  "Whether the unknowns of a node are together, or each field comes after the other.")
                  .advanced(),
              Parameter::text("fields", "Fields", "auto",
                              "The two fields of a saddle point: auto, none, the rows of the first, or the "
                              "unknowns of a node in each, such as 2,1.")
                  .advanced(),
              Parameter::flag("complex", "Complex", false,
                              "Holds a real system as a complex one, as the shifted Laplacian needs.")
                  .advanced(),
              Parameter::path("modes", "Modes",
                              "Near-null vectors, as columns; without them, the matrix file's own B.")
                  .advanced(),
              consistencyParameter()}},
        .build =
            [](const Settings& settings) {
                return problemOf(loadSystem(settings), settings, settings.text("path"));
            },
        .usualSolver = "method=ilu krylov=gmres",
        .hasGrid = Gridded::Perhaps};
}

} // namespace solverscope
