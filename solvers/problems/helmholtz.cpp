#include "solvers/linalg/real_form.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/text.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>
#include <numbers>

namespace solverscope {
namespace {

/// A = W⊗T + T⊗W − κ² W⊗W with κ = k h and T = tridiag(−1, 2, −1). For ∂u/∂n = i k u the boundary vertices
/// are unknowns, W is ½ there, and T has 1 − iκ.
Problem buildHelmholtz(const Settings& settings)
{
    const int n = settings.integer("n");
    const bool absorbs = settings.text("boundary") == "absorbing";
    const bool isComplex = absorbs || settings.flag("complex");
    GridAxis axis = GridAxis::uniform(n, absorbs ? Boundary::Neumann : Boundary::Dirichlet);
    for (int i = 0; i < n && absorbs; ++i) {
        axis.positions[i] = i / (n - 1.0);
    }
    const Grid grid = Grid::cube(2, axis);
    const double kappa = settings.number("k") / (absorbs ? n - 1 : n + 1);

    Vector ends = Vector::Zero(n);
    ends[0] = ends[n - 1] = absorbs ? 1 : 0;
    std::vector<Triplet> entries;
    for (int i = 0; i < n; ++i) {
        entries.push_back({i, i, 2 - ends[i]});
        if (i > 0) {
            entries.insert(entries.end(), {{i, i - 1, -1}, {i - 1, i, -1}});
        }
    }
    const SparseMatrix w = diagonalMatrix(1 - ends.array() / 2);
    const auto inBothDirections = [&](const SparseMatrix& t) {
        return sum(kronecker(w, t), kronecker(t, w));
    };
    const SparseMatrix mass = kappa * kappa * kronecker(w, w);
    const SparseMatrix real = sum(inBothDirections(fromTriplets(n, n, entries)), mass, -1);
    const SparseMatrix imaginary = sum(inBothDirections(diagonalMatrix(-kappa * ends)), real, 0);

    SystemStructure structure{.domain = gridDomain(grid), .isComplex = isComplex};
    if (isComplex) {
        structure.fields = {"Re", "Im"};
    }
    Problem problem{
        .title = fmt::format("Helmholtz, k = {}, {}, {}", formatNumber(settings.number("k")),
                             absorbs ? "absorbing" : "Dirichlet", grid.describe()),
        .matrix = std::make_shared<Operator>(
            share(isComplex ? realFormOf(real, &imaginary) : SparseMatrix(real)), std::move(structure)),
        .mass = diagonalOf(mass)};
    problem.rhs =
        Vector::Unit(problem.matrix->size(), problem.matrix->unknownAt(grid.index({n / 2, n / 3, 0}), 0));
    if (constexpr double leastResolved = 1; kappa > leastResolved) {
        problem.notes.push_back(
            fmt::format("With k h = {} a wave has only {} points, too few to represent it well.",
                        formatNumber(kappa, 2), formatNumber(2 * std::numbers::pi / kappa, 2)));
    }
    return problem;
}

} // namespace

ProblemKind helmholtzKind()
{
    return {
        .about = {"helmholtz",
                  "Helmholtz",
                  "−Δu − k² u = a point source on the unit square: indefinite, and complex if the waves can "
                  "leave.",
                  {Parameter::integer("n", "Grid size n", 17, {2, 1e6},
                                      "Unknowns in each direction; multigrid likes 2ᵐ + 1 with absorbing "
                                      "sides, and else 2ᵐ − 1."),
                   Parameter::number("k", "Wave number k", 10, {0, 1e6}, "A wave has the length 2π / k."),
                   Parameter::choice("boundary", "Boundary", {"absorbing", "dirichlet"},
                                     "∂u/∂n = i k u, or u = 0."),
                   Parameter::flag(
                       "complex", "Complex", true,
                       "Holds the real Dirichlet problem as a complex one, as the shifted Laplacian needs.")
                       .shownWhen("boundary", {"dirichlet"})}},
        .build = buildHelmholtz,
        .size =
            [](const Settings& settings) { return ProblemSize{2 * cubeSize(settings, 2, 5).unknowns, 5}; },
        .usualSolver = "method=shifted-laplacian krylov=gmres krylov.restart=300",
        .methodDefaults = {{"multigrid.smoother", "jacobi"},
                           {"multigrid.smoother.jacobi.omega", 0.5},
                           {"multigrid.coarsening", "auto"},
                           {"multigrid.coarsest", 5.0}}};
}

} // namespace solverscope
