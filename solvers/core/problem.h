#pragma once

#include "solvers/core/operator.h"
#include "solvers/core/settings.h"
#include "solvers/core/spline_structure.h"
#include "solvers/domain/mesh.h"

namespace solverscope {

struct Coefficient {
    std::string name;
    std::function<double(const Point&)> at;
};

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
    /// Whether `discretise` makes coarse levels as good as Galerkin's, as it does for constant diffusion.
    bool suitsRediscretisation = false;
    /// The coefficient that varies in space, at the nodes; empty if there is none.
    std::optional<Coefficient> coefficient = {};
    /// For a system of equations, one name for each component of the grid.
    std::vector<std::string> componentNames = {};
    /// For drawing a problem that has no structured grid; may be null.
    MeshPtr mesh = {};
    /// Null unless the unknowns are the coefficients of splines.
    std::shared_ptr<const SplineStructure> splines = {};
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
    /// Settings that replace the default solver, where that is of no use.
    const char* usualSolver = "";
    bool hasGrid = true;
    /// Defaults of methods that differ for this problem, by "type.parameter".
    std::map<std::string, Value> methodDefaults = {};
};

} // namespace solverscope
