#include "solvers/linalg/sparse_builder.h"
#include "solvers/problems/model_problem.h"

#include <cmath>
#include <numbers>

// −G Δw + Bx w_x + By w_y + k(x) C w = F for w = (u, v), by central differences.
namespace solverscope {
namespace {

using Eigen::Matrix2d;

SparseMatrix coupledMatrix(const Grid& grid, const std::function<double(const Point&)>& reaction,
                           double secondScale)
{
    const double h = grid.axes[0].spacing();
    const Matrix2d g{{1, 0}, {0.05, 0.1}};
    const std::array<Matrix2d, 2> wind = {Matrix2d{{20, 0}, {0, 0}}, Matrix2d{{0, 0}, {0, 5}}};
    const Matrix2d exchange{{1, -1}, {-1, 1}};

    std::vector<Triplet> entries;
    for (int p = 0; p < grid.nodeCount(); ++p) {
        const Node node = grid.node(p);
        const auto addBlock = [&](const Node& neighbour, const Matrix2d& block) {
            for (int k = 0; k < 4 && grid.contains(neighbour); ++k) {
                if (const double value = block(k / 2, k % 2); value != 0) {
                    entries.push_back({2 * p + k / 2, 2 * static_cast<int>(grid.index(neighbour)) + k % 2,
                                       k < 2 ? value : secondScale * value});
                }
            }
        };
        addBlock(node, 4 * g + h * h * reaction(grid.position(node)) * exchange);
        for (int d = 0; d < 2; ++d) {
            addBlock(node + unitOffset(d), -g + h / 2 * wind.at(d));
            addBlock(node - unitOffset(d), -g - h / 2 * wind.at(d));
        }
    }
    return fromTriplets(2 * grid.nodeCount(), 2 * grid.nodeCount(), entries);
}

Problem buildCoupled(const Settings& settings)
{
    const Grid grid = unitSquare(settings);
    const auto reaction = [strength = settings.number("coupling")](const Point& p) {
        return strength * (1 + p[0]);
    };
    Problem problem{
        .title = "Coupled system, " + grid.describe(),
        .matrix = std::make_shared<Operator>(share(coupledMatrix(grid, reaction, settings.number("scale"))),
                                             SystemStructure{gridDomain(grid), {"u", "v"}}),
        .coefficient = Coefficient{"coupling k", reaction}};
    Vector solution(2 * grid.nodeCount());
    for (Index p = 0; p < grid.nodeCount(); ++p) {
        const auto [x, y, z] = grid.position(grid.node(p));
        solution[2 * p] = std::sin(std::numbers::pi * x) * std::sin(std::numbers::pi * y);
        solution[2 * p + 1] = 16 * x * (1 - x) * y * (1 - y);
    }
    manufactureSolution(problem, solution);
    return problem;
}

} // namespace

ProblemKind coupledKind()
{
    return {
        .about = {"coupled",
                  "Coupled system",
                  "Two convection-diffusion equations, tightly coupled by a reaction and badly scaled.",
                  {gridSizeParameter(33),
                   Parameter::number("coupling", "Coupling", 1e4, {0, 1e12},
                                     "The reaction is this times (1 + x)(u − v)."),
                   Parameter::number("scale", "Second scale", 1e-8, {1e-16, 1e16},
                                     "The factor on the second equation.")}},
        .build = buildCoupled,
        .size =
            [](const Settings& settings) { return ProblemSize{2 * cubeSize(settings, 2, 10).unknowns, 10}; },
        .usualSolver = "method=illu krylov=bicgstab"};
}

} // namespace solverscope
