#pragma once

#include "solvers/core/problem.h"

// What the model problems share. Their rows are scaled by h², so the 2D Laplacian is (4, −1).
namespace solverscope {

[[nodiscard]] Parameter gridSizeParameter(int value = 31);
[[nodiscard]] Parameter sourceParameter();
[[nodiscard]] Parameter boundaryParameter();
/// `seed`, for a random right-hand side.
[[nodiscard]] Parameter rhsSeedParameter();
[[nodiscard]] Boundary boundaryOf(const Settings& settings);

/// `problem.n` interior nodes a direction on the unit square.
[[nodiscard]] Grid unitSquare(const Settings& settings);
/// The size of a problem with `problem.n` unknowns in each of `dim` directions.
[[nodiscard]] ProblemSize cubeSize(const Settings& settings, int dim, double entriesPerRow);

/// Discretises on `grid` and sets the right-hand side that `problem.source` asks for.
[[nodiscard]] Problem modelProblem(const std::string& title, const Grid& grid,
                                   std::function<Stencil(const Grid&)> discretise, const Settings& settings);
/// Sets b = A u, so that u is the discrete solution.
void manufactureSolution(Problem& problem, Vector solution);

struct Direction {
    double sine;
    double cosine;
};

/// Exact at multiples of 90°, so that an aligned stencil has no entries of size 1e-17.
[[nodiscard]] Direction directionOf(double degrees);

} // namespace solverscope
