#pragma once

#include "solvers/core/problem.h"
#include "solvers/problems/splines/assembly.h"

namespace solverscope {

struct SplineChoices {
    std::shared_ptr<const Geometry> geometry;
    SplineEquation equation;
    std::array<int, 2> degrees;
    /// The degrees of the levels that p-multigrid corrects from.
    std::array<int, 2> lowDegrees;
    /// Each patch has 2^refinement elements a direction.
    int refinement;
    std::optional<Nitsche> nitsche;
};

/// The Galerkin system, with its domain and its coarser levels, but without a title.
[[nodiscard]] Problem splineProblem(const SplineChoices& choices);

} // namespace solverscope
