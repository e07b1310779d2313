#include "solvers/platform/errors.h"
#include "solvers/problems/discretisation.h"
#include "solvers/problems/model_problem.h"

#include <cmath>

// After Van der Vorst, "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG" (1992). The wind, the
// boundary values and the source are the paper's. The layout of D is not, so this is a stand-in.
namespace solverscope {
namespace {

double distanceFromCentre(const Point& p)
{
    return std::max(std::abs(p[0] - 0.5), std::abs(p[1] - 0.5));
}

/// h² F, less the couplings to the boundary times its values: 0 on y = 1 and 1 on the other sides.
Vector aquiferRhs(const Grid& grid, const Transport& transport)
{
    const double h = grid.axes[0].spacing();
    Vector rhs = sample(grid, [h](const Point& p) { return distanceFromCentre(p) < 0.06 ? 100 * h * h : 0; });
    StencilRow row;
    for (Index p = 0; p < rhs.size(); ++p) {
        row.clear();
        appendTransportRow(grid, transport, grid.node(p), row);
        for (const auto& [offset, value] : row) {
            if (const Node neighbour = grid.node(p) + offset;
                !grid.contains(neighbour) && neighbour[1] < grid.size(1)) {
                rhs[p] -= value;
            }
        }
    }
    return rhs;
}

Problem buildAquifer(const Settings& settings)
{
    const double inner = settings.number("inner");
    const double outer = settings.number("outer");
    if (inner > outer) {
        throw InputError(settings.key("inner"),
                         "the ring's inner radius exceeds its outer one; lower it or raise " +
                             settings.key("outer"));
    }
    const std::array values = {settings.number("core"), settings.number("ring"), settings.number("rest")};
    const auto diffusion = [=](const Point& p) {
        return values.at(static_cast<int>(distanceFromCentre(p) >= inner) +
                         static_cast<int>(distanceFromCentre(p) >= outer));
    };
    const Transport transport{
        diffusion, [](const Point& p) { return Point{2 * std::exp(2 * (p[0] * p[0] + p[1] * p[1])), 0, 0}; },
        differencesOf(settings)};
    const Grid grid = unitSquare(settings);
    return {.title = "Aquifer stand-in, " + settings.text("scheme") + ", " + grid.describe(),
            .matrix = std::make_shared<Operator>(discretiseTransport(grid, transport)),
            .rhs = aquiferRhs(grid, transport),
            .discretise = [transport](const Grid& coarse) { return discretiseTransport(coarse, transport); },
            .coefficient = Coefficient{"diffusion D", diffusion}};
}

} // namespace

ProblemKind aquiferKind()
{
    const auto diffusion = [](const char* name, const char* label, double value, const std::string& where) {
        return Parameter::number(name, label, value, {1e-12, 1e12}, "The diffusion " + where + ".");
    };
    const auto radius = [](const char* name, const char* label, double value) {
        return Parameter::number(name, label, value, {0, 0.5},
                                 "Half the side of that edge of the square ring.");
    };
    return {.about = {"aquifer",
                      "Aquifer (stand-in)",
                      "Convection-diffusion around a nearly impermeable ring. A stand-in for Van der Vorst's "
                      "problem, not the original.",
                      {gridSizeParameter(33), differencesParameter(),
                       diffusion("core", "D in the core", 1e4, "inside the ring"),
                       diffusion("ring", "D in the ring", 1e-5, "in the ring"),
                       diffusion("rest", "D outside", 100, "outside the ring"),
                       radius("inner", "Inner radius", 0.21), radius("outer", "Outer radius", 0.29)}},
            .build = buildAquifer,
            .size = [](const Settings& settings) { return cubeSize(settings, 2, 5); },
            .usualSolver = "method=mgd9v"};
}

} // namespace solverscope
