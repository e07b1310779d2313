#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/text.h"
#include "solvers/problems/model_problem.h"

#include <cmath>

namespace solverscope {
namespace {

/// ε (4, −1), and upwind differences for the wind w = (2y (1 − x²), −2x (1 − y²)).
Problem buildAdvection(const Settings& settings)
{
    const Grid grid = Grid::cube(2, GridAxis::uniform(settings.integer("n"), Boundary::Dirichlet, -1, 1));
    const double h = 2 / (settings.number("n") + 1);
    const double epsilon = settings.number("epsilon");
    std::vector<Triplet> entries;
    for (int p = 0; p < grid.nodeCount(); ++p) {
        const Node node = grid.node(p);
        const auto [x, y, z] = grid.position(node);
        const std::array wind = {2 * y * (1 - x * x), -2 * x * (1 - y * y)};
        for (int side = 0; side < 4; ++side) {
            const int sign = side % 2 == 0 ? -1 : 1;
            const double coupling = epsilon + h * std::max(0.0, -sign * wind.at(side / 2));
            entries.push_back({p, p, coupling});
            if (const Node other = node + unitOffset(side / 2, sign); grid.contains(other)) {
                entries.push_back({p, static_cast<int>(grid.index(other)), -coupling});
            }
        }
    }
    return {.title = "Recirculating advection, ε = " + formatNumber(epsilon) + ", " + grid.describe(),
            .matrix =
                std::make_shared<Operator>(share(fromTriplets(grid.nodeCount(), grid.nodeCount(), entries)),
                                           SystemStructure{gridDomain(grid)}),
            .rhs = Vector::Constant(grid.nodeCount(), h * h)};
}

} // namespace

ProblemKind advectionKind()
{
    return {.about = {"advection",
                      "Recirculating advection",
                      "−ε Δu + w·∇u = 1 on (−1, 1)², with a wind that goes round in closed loops.",
                      {gridSizeParameter(32), Parameter::number("epsilon", "Diffusion ε", 1e-5, {1e-12, 1e6},
                                                                "The wind is of size 1.")}},
            .build = buildAdvection,
            .size = [](const Settings& settings) { return cubeSize(settings, 2, 5); },
            .usualSolver = "method=amg method.coarsening=air krylov=gmres"};
}

} // namespace solverscope
