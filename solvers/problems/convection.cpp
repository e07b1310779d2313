#include "solvers/platform/text.h"
#include "solvers/problems/discretisation.h"
#include "solvers/problems/linear_elements.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

Problem buildConvection(const Settings& settings)
{
    const double epsilon = settings.number("epsilon");
    const Direction wind = directionOf(settings.number("angle"));
    const std::string scheme = settings.text("scheme");
    const Transport transport{[epsilon](const Point&) { return epsilon; },
                              [wind](const Point&) { return Point{wind.sine, wind.cosine, 0}; },
                              differencesOf(settings)};
    const auto discretise = [=](const Grid& grid) {
        if (scheme == "fem") {
            return linearElements(grid, {epsilon, 0, epsilon, wind.sine, wind.cosine});
        }
        StencilRow row;
        appendTransportRow(grid, transport, Node{}, row);
        return Stencil(grid, row);
    };
    const std::string title = fmt::format("Convection ε = {} at {}°, {}", formatNumber(epsilon),
                                          formatNumber(settings.number("angle")), scheme);
    return modelProblem(title, unitSquare(settings), discretise, settings);
}

/// Galerkin coarsening turns upwind differences into central ones, on which point smoothers diverge once the
/// coarse grids no longer resolve ε.
std::string solverForConvection(const Settings& settings)
{

    return settings.text("scheme") == "upwind"
               ? "method=mgd9v"
               : "method=ilut method.fill=40 method.ordering=amd krylov=gmres";
}

} // namespace

ProblemKind convectionKind()
{
    return {
        .about = {"convection",
                  "Convection-diffusion",
                  "−ε Δu + v·∇u = f on the unit square, with a constant wind of unit speed.",
                  {gridSizeParameter(),
                   Parameter::number("epsilon", "Diffusion ε", 0.01, {1e-12, 1e12},
                                     "Convection dominates on the grid when ε is below h/2."),
                   Parameter::number("angle", "Angle (°)", 45, {-360, 360},
                                     "The wind is v = (sin φ, cos φ): 0 blows along y and 90 along x."),
                   Parameter::choice(
                       "scheme", "Scheme", {"upwind", "central", "fem"},
                       "First-order upwind or central differences, or linear finite elements on 7 points."),
                   sourceParameter()}},
        .build = buildConvection,
        .size = [](const Settings& settings) { return cubeSize(settings, 2, 7); },
        .rescueSolver = solverForConvection};
}

} // namespace solverscope
