#include "solvers/platform/text.h"
#include "solvers/problems/discretisation.h"
#include "solvers/problems/model_problem.h"

#include <cmath>

namespace solverscope {
namespace {

Point vortexWind(const Point& p)
{
    const auto [x, y, z] = p;
    return {4 * x * (x - 1) * (1 - 2 * y), -4 * y * (y - 1) * (1 - 2 * x), 0};
}

Problem buildVortex(const Settings& settings)
{
    const double epsilon = settings.number("epsilon");
    const Transport transport{[epsilon](const Point&) { return epsilon; }, vortexWind,
                              differencesOf(settings)};
    Problem problem = modelProblem(
        "Vortex, ε = " + formatNumber(epsilon), unitSquare(settings),
        [transport](const Grid& grid) { return discretiseTransport(grid, transport); }, settings);
    problem.coefficient = {"wind speed",
                           [](const Point& p) { return std::hypot(vortexWind(p)[0], vortexWind(p)[1]); }};
    return problem;
}

} // namespace

ProblemKind vortexKind()
{
    return {.about = {"vortex",
                      "Vortex",
                      "−ε Δu + v·∇u = f with the circulating wind v = (4x(x−1)(1−2y), −4y(y−1)(1−2x)).",
                      {gridSizeParameter(33),
                       Parameter::number("epsilon", "Diffusion ε", 1e-5, {1e-12, 1e12},
                                         "The diffusion coefficient."),
                       differencesParameter(), sourceParameter().withDefault("one")}},
            .build = buildVortex,
            .size = [](const Settings& settings) { return cubeSize(settings, 2, 5); },
            .usualSolver = "method=mgd9v"};
}

} // namespace solverscope
