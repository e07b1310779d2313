#include "solvers/linalg/scaling.h"
#include "solvers/problems/model_problem.h"

#include <algorithm>
#include <cmath>

// Problem A of Grosz, "On residual smoothing in ILUM-type preconditioning" (2000): −Δu + v·∇u = f on [−1,
// 1]³.
namespace solverscope {
namespace {

/// v = (ψ_y − ψ_z, ψ_z − ψ_x, ψ_x − ψ_y) for ψ = strength (x² − 1)(y² − 1)(z² − 1) |p|.
Point swirl(const Point& p, double strength)
{
    const double radius = std::sqrt(p[0] * p[0] + p[1] * p[1] + p[2] * p[2]);
    Point gradient{};
    for (int d = 0; d < 3; ++d) {
        const double others = (p[(d + 1) % 3] * p[(d + 1) % 3] - 1) * (p[(d + 2) % 3] * p[(d + 2) % 3] - 1);
        gradient[d] =
            strength * others * (2 * p[d] * radius + (p[d] * p[d] - 1) * (radius > 0 ? p[d] / radius : 0));
    }
    return {gradient[1] - gradient[2], gradient[2] - gradient[0], gradient[0] - gradient[1]};
}

/// A size that is not given keeps the published proportions 52 : 29 : 41.
std::array<int, 3> nodeCounts(const Settings& settings)
{
    const auto count = [&](const char* name, double share) {
        return std::max(3, settings.integer(name) > 0
                               ? settings.integer(name)
                               : static_cast<int>(std::lround(settings.number("n") * share)));
    };
    return {std::max(3, settings.integer("n")), count("ny", 29.0 / 52), count("nz", 41.0 / 52)};
}

Problem buildConvection3d(const Settings& settings)
{
    // The boundary nodes are unknowns too, so the grid's own boundary lies one mesh width further out.
    Grid grid{.dim = 3};
    for (int d = 0; d < 3; ++d) {
        const int count = nodeCounts(settings).at(d);
        GridAxis& axis = grid.axes.at(d);
        axis = GridAxis::uniform(count, Boundary::Dirichlet, -1 - 2.0 / (count - 1), 1 + 2.0 / (count - 1));
        axis.name = std::string(1, static_cast<char>('x' + d));
        for (int i = 0; i < count; ++i) {
            axis.positions[i] = -1 + 2.0 * i / (count - 1);
        }
    }
    const double strength = settings.number("strength");
    const Stencil stencil(grid, [&](const Node& node, StencilRow& row) {
        if (!grid.contains(node + Node{1, 1, 1}) || !grid.contains(node - Node{1, 1, 1})) {
            row.push_back({Node{}, 1});
            return;
        }
        const Point wind = swirl(grid.position(node), strength);
        for (int face = 0; face < 6; ++face) {
            const int sign = face % 2 * 2 - 1;
            const double h = grid.axes[face / 2].spacing();
            const double weight = 1 / (h * h) + std::max(-sign * wind[face / 2], 0.0) / h;
            row.insert(row.end(), {{unitOffset(face / 2, sign), -weight}, {Node{}, weight}});
        }
    });
    const SparseMatrix unscaled = stencil.toSparse();
    return {.title = "3D convection, " + grid.describe(),
            .matrix = std::make_shared<Operator>(share(rowsScaled(unscaled, unitRowSumScales(unscaled))),
                                                 SystemStructure{gridDomain(grid)}),
            .rhs = randomVector(grid.nodeCount(), static_cast<std::uint32_t>(settings.integer("seed"))),
            .coefficient = Coefficient{"wind speed", [strength](const Point& p) {
                                           return Eigen::Vector3d(swirl(p, strength).data()).norm();
                                       }}};
}

} // namespace

ProblemKind convection3dKind()
{
    const auto size = [](const char* name, const char* label) {
        return Parameter::integer(name, label, 0, {0, 1e8},
                                  "Nodes along that direction; 0 keeps the proportions 52 : 29 : 41.")
            .zeroMeans("auto");
    };
    return {.about = {"convection3d",
                      "3D convection",
                      "Grosz's problem A: a strong swirl in a cube, upwind, with rows scaled to unit sum and "
                      "a random b.",
                      {Parameter::integer("n", "Nodes in x", 52, {3, 1e8}, "With the two on the boundary."),
                       size("ny", "Nodes in y"), size("nz", "Nodes in z"),
                       Parameter::number("strength", "Strength", 1e5, {0, 1e12},
                                         "The factor on the stream function."),
                       rhsSeedParameter()}},
            .build = buildConvection3d,
            .size =
                [](const Settings& settings) {
                    const auto [nx, ny, nz] = nodeCounts(settings);
                    return ProblemSize{static_cast<double>(nx) * ny * nz, 7};
                },
            .usualSolver = "method=ilum krylov=gcr"};
}

} // namespace solverscope
