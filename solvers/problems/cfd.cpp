#include "solvers/platform/text.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

// div(V φ) − Δφ = f on [0, 2]² with V = Re (x²(1 − 2y), 2x(y² − y)), by cell-centred upwind finite volumes.
namespace solverscope {
namespace {

struct Flow {
    double reynolds;
    /// The diffusion along x; that along y is 1.
    double epsilon;
    /// The cell whose row and column keep only their diagonal entry.
    std::optional<Node> pinned;

    [[nodiscard]] Point velocity(const Point& p) const
    {
        return {reynolds * p[0] * p[0] * (1 - 2 * p[1]), reynolds * 2 * p[0] * (p[1] * p[1] - p[1]), 0};
    }

    void appendRow(const Grid& grid, const Node& cell, StencilRow& row) const
    {
        const double h = grid.axes[0].spacing();
        for (int face = 0; face < 4; ++face) {
            const int d = face / 2;
            const int sign = face % 2 * 2 - 1;
            Point midpoint = grid.position(cell);
            midpoint[d] += sign * h / 2;
            const double diffusion = d == 0 ? epsilon : 1;
            const double inflow = std::max(-h * sign * velocity(midpoint)[d], 0.0);
            if (const std::optional<Node> neighbour = grid.wrapped(cell + unitOffset(d, sign))) {
                row.push_back({Node{}, diffusion + inflow});
                row.push_back(
                    {unitOffset(d, sign), cell == pinned || neighbour == pinned ? 0 : -(diffusion + inflow)});
            } else {
                row.push_back({Node{}, grid.axes[d].is(Boundary::Dirichlet) ? 2 * diffusion + inflow : 0});
            }
        }
    }
};

Problem buildCfd(const Settings& settings)
{
    const Boundary boundary = boundaryOf(settings);
    const Grid grid = Grid::cube(2, GridAxis::cellCentred(settings.integer("n"), boundary, 0, 2));
    const bool isPinned = boundary != Boundary::Dirichlet && settings.flag("pinned");
    const Flow flow{settings.number("reynolds"), settings.number("epsilon"),
                    isPinned ? std::optional(grid.centre()) : std::nullopt};
    const std::string kind = boundary == Boundary::Dirichlet
                                 ? ""
                                 : settings.text("boundary") + (isPinned ? ", pinned, " : ", singular, ");
    Problem problem{
        .title = fmt::format("CFD model, Re = {}, {}{}", formatNumber(flow.reynolds), kind, grid.describe()),
        .matrix = std::make_shared<Operator>(
            Stencil(grid, [&](const Node& cell, StencilRow& row) { flow.appendRow(grid, cell, row); })),
        .coefficient = Coefficient{"flow speed", [flow](const Point& p) {
                                       return std::hypot(flow.velocity(p)[0], flow.velocity(p)[1]);
                                   }}};
    const auto waves = [](double x) {
        return std::cos(std::numbers::pi * x) + std::cos(3 * std::numbers::pi * x);
    };
    manufactureSolution(problem, settings.text("source") == "random" ? randomVector(grid.nodeCount(), 1)
                                                                     : sample(grid, [&](const Point& p) {
                                                                           return waves(p[0]) + waves(p[1]);
                                                                       }));
    return problem;
}

} // namespace

ProblemKind cfdKind()
{
    return {.about = {"cfd",
                      "CFD model problem",
                      "Convection-diffusion in a divergence-free flow on [0, 2]², by upwind finite volumes.",
                      {gridSizeParameter(32),
                       Parameter::number("reynolds", "Reynolds", 0, {0, 1e9}, "The factor on the velocity."),
                       boundaryParameter(),
                       Parameter::flag("pinned", "Pinned", true,
                                       "Decouples the central cell, which makes the matrix regular.")
                           .shownWhen("boundary", {"neumann", "periodic"}),
                       Parameter::number("epsilon", "Diffusion in x", 1, {1e-12, 1e12}, "That in y is 1."),
                       Parameter::choice(
                           "source", "Source", {"cosines", "random"},
                           "b = A φ for φ = cos πx + cos πy + cos 3πx + cos 3πy, or for random values.")}},
            .build = buildCfd,
            .size = [](const Settings& settings) { return cubeSize(settings, 2, 5); }};
}

} // namespace solverscope
