#include "solvers/platform/text.h"
#include "solvers/problems/linear_elements.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

Problem buildAnisotropic(const Settings& settings)
{
    const double epsilon = settings.number("epsilon");
    const auto [s, c] = directionOf(settings.number("angle"));
    // −(a u_xx + 2m u_xy + d u_yy)
    const double a = epsilon * c * c + s * s;
    const double m = (epsilon - 1) * s * c;
    const double d = c * c + epsilon * s * s;
    const StencilRow row = {{{-1, 1, 0}, m / 2},   {{0, 1, 0}, -d},          {{1, 1, 0}, -m / 2},
                            {{-1, 0, 0}, -a},      {{0, 0, 0}, 2 * (a + d)}, {{1, 0, 0}, -a},
                            {{-1, -1, 0}, -m / 2}, {{0, -1, 0}, -d},         {{1, -1, 0}, m / 2}};
    const std::string title = fmt::format("Anisotropy ε = {} at {}°", formatNumber(epsilon),
                                          formatNumber(settings.number("angle")));
    const bool usesElements = settings.text("scheme") == "fem";
    const auto discretise = [=](const Grid& grid) {
        return usesElements ? linearElements(grid, {a, m, d}) : Stencil(grid, row);
    };
    Problem problem =
        modelProblem(title + (usesElements ? ", fem" : ""), unitSquare(settings), discretise, settings);
    problem.suitsRediscretisation = true;
    return problem;
}

} // namespace

ProblemKind anisotropicKind()
{
    return {
        .about = {"anisotropic",
                  "Rotated anisotropy",
                  "Diffusion ε along one direction and 1 across it, on the unit square.",
                  {gridSizeParameter(),
                   Parameter::number("epsilon", "Anisotropy ε", 0.01, {1e-12, 1e12},
                                     "The diffusion along the direction that the angle gives."),
                   Parameter::number("angle", "Angle (°)", 0, {-360, 360},
                                     "From the x axis towards y. At 0 the equation is −ε u_xx − u_yy = f."),
                   Parameter::choice("scheme", "Scheme", {"central", "fem"},
                                     "Central differences on 9 points, or linear finite elements on 7."),
                   sourceParameter()}},
        .build = buildAnisotropic,
        .size = [](const Settings& settings) { return cubeSize(settings, 2, 9); }};
}

} // namespace solverscope
