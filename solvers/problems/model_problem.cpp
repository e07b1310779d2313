#include "solvers/problems/model_problem.h"

#include <cmath>
#include <numbers>

namespace solverscope {
namespace {

double quadraticSolution(const Point& p)
{
    return p[0] * p[0] + p[1] * p[1] + p[2] * p[2];
}

/// The smoothest wave that meets the boundary condition.
Vector sineSolution(const Grid& grid)
{
    return sample(grid, [&](const Point& p) {
        double value = 1;
        for (int d = 0; d < grid.dim; ++d) {
            const GridAxis& axis = grid.axes[d];
            const double phase = std::numbers::pi * (p[d] - axis.low) / (axis.high - axis.low);
            if (axis.is(Boundary::Neumann)) {
                value *= std::cos(phase);
            } else {
                value *= std::sin(axis.is(Boundary::Periodic) ? 2 * phase : phase);
            }
        }
        return value;
    });
}

} // namespace

Parameter gridSizeParameter(int value)
{
    return Parameter::integer("n", "Grid size n", value, {1, 1e8}, "Unknowns in each direction.").carried();
}

Parameter sourceParameter()
{
    return Parameter::choice("source", "Source", {"quadratic", "sine", "random", "one", "zero"},
                             "b = A u for the solution u = x² + y², a half wave or random values; "
                             "or the source term 1 or 0 with zero boundary values.");
}

Parameter boundaryParameter()
{
    return Parameter::choice("boundary", "Boundary", {"dirichlet", "neumann", "periodic"},
                             "The condition on every side. Neumann and periodic problems are singular.");
}

Parameter rhsSeedParameter()
{
    return Parameter::integer("seed", "Seed of b", 1, {1, 2'147'483'646}, "For the random right-hand side.")
        .advanced();
}

Boundary boundaryOf(const Settings& settings)
{
    const std::string name = settings.text("boundary");
    if (name == "dirichlet") {
        return Boundary::Dirichlet;
    }
    return name == "neumann" ? Boundary::Neumann : Boundary::Periodic;
}

Grid unitSquare(const Settings& settings)
{
    return Grid::cube(2, GridAxis::uniform(settings.integer("n"), Boundary::Dirichlet));
}

ProblemSize cubeSize(const Settings& settings, int dim, double entriesPerRow)
{
    return {std::pow(settings.number("n"), dim), entriesPerRow};
}

void manufactureSolution(Problem& problem, Vector solution)
{
    problem.matrix->apply(solution, problem.rhs);
    problem.solution = std::move(solution);
}

Problem modelProblem(const std::string& title, const Grid& grid,
                     std::function<Stencil(const Grid&)> discretise, const Settings& settings)
{
    Problem problem{.title = title + ", " + grid.describe(),
                    .matrix = std::make_shared<Operator>(discretise(grid)),
                    .discretise = std::move(discretise)};
    const std::string source = settings.text("source");
    problem.boundaryValues = [isZero = source != "quadratic"](const Point& p) {
        return isZero ? 0 : quadraticSolution(p);
    };
    if (source == "one") {
        problem.rhs = Vector::Constant(grid.nodeCount(), std::pow(grid.axes[0].spacing(), 2));
    } else if (source == "zero") {
        manufactureSolution(problem, Vector::Zero(grid.nodeCount()));
    } else if (source == "random") {
        constexpr std::uint32_t seedUnlikeAnyStart = 20'011'982;
        manufactureSolution(problem, randomVector(grid.nodeCount(), seedUnlikeAnyStart));
    } else {
        manufactureSolution(problem, source == "sine" ? sineSolution(grid) : sample(grid, quadraticSolution));
    }
    return problem;
}

Direction directionOf(double degrees)
{
    const double radians = degrees * std::numbers::pi / 180;
    const Direction direction{std::sin(radians), std::cos(radians)};
    if (std::fmod(degrees, 90) == 0) {
        return {std::round(direction.sine), std::round(direction.cosine)};
    }
    return direction;
}

} // namespace solverscope
