#pragma once

#include "solvers/core/operator.h"
#include "solvers/core/settings.h"

namespace solverscope {

/// A linear system A x = b.
struct Problem {
    std::string title;
    OperatorPtr matrix;
    Vector rhs = {};
    /// The solution of the discrete system, where it is known.
    std::optional<Vector> solution = {};
    /// The same equation on another grid, with rows scaled by that grid's h². Empty where there is no
    /// equation.
    std::function<Stencil(const Grid&)> discretise = {};
};

/// Known before anything is allocated, so that a problem too large for the machine can be refused.
struct ProblemSize {
    double unknowns;
    double entriesPerRow;
    const char* key = "problem.n"; ///< The setting to blame.
};

struct ProblemKind {
    Description about;
    std::function<Problem(const Settings&)> build;
    /// Empty for a problem that checks its size while it is read.
    std::function<ProblemSize(const Settings&)> size = {};
};

} // namespace solverscope
