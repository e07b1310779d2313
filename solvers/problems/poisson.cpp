#include "solvers/problems/discretisation.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

Stencil laplacian(const Grid& grid)
{
    if (grid.axes[0].is(Boundary::Neumann)) {
        return discretiseTransport(grid, {.diffusion = [](const Point&) { return 1.0; }});
    }
    StencilRow row = {{Node{}, 2.0 * grid.dim}};
    for (int d = 0; d < grid.dim; ++d) {
        row.push_back({unitOffset(d, -1), -1});
        row.push_back({unitOffset(d, 1), -1});
    }
    return {grid, row};
}

Problem buildPoisson(const Settings& settings)
{
    const Boundary boundary = boundaryOf(settings);
    const Grid grid = Grid::cube(settings.integer("dim"), GridAxis::uniform(settings.integer("n"), boundary));
    std::string title = fmt::format("{}D Poisson", grid.dim);
    if (boundary != Boundary::Dirichlet) {
        title += boundary == Boundary::Neumann ? " (Neumann)" : " (periodic)";
    }
    Problem problem = modelProblem(title, grid, laplacian, settings);
    problem.suitsRediscretisation = true;
    return problem;
}

} // namespace

ProblemKind poissonKind()
{
    return {.about = {"poisson",
                      "Poisson",
                      "−Δu = f on the unit interval, square or cube, by central differences.",
                      {Parameter::integer("dim", "Dimensions", 2, {1, 3}, "The number of space dimensions."),
                       gridSizeParameter(), boundaryParameter(), sourceParameter()}},
            .build = buildPoisson,
            .size = [](const Settings& settings) {
                return cubeSize(settings, settings.integer("dim"), 2 * settings.number("dim") + 1);
            }};
}

} // namespace solverscope
