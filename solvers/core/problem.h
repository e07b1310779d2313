#pragma once

#include "solvers/core/anatomy.h"
#include "solvers/core/settings.h"
#include <limits>

namespace solverscope {

struct GuestSolve;

struct Coefficient {
    std::string name;
    std::function<double(const Point&)> at;
};

/// Which coarser spaces a hierarchy of splines has.
struct SplineDescent {
    bool keepsDegree = false;
    bool isGalerkin = false;
    std::size_t mostLevels = std::numeric_limits<std::size_t>::max();
};

/// A setting that the user may well want, and why.
struct Offer {
    std::string reason;
    /// For a button: "Mirror it".
    std::string action;
    std::string key;
    std::string value;
};

/// A linear system A x = b.
struct Problem {
    std::string title;
    OperatorPtr matrix;
    Vector rhs = {};
    /// The solution of the discrete system, where it is known.
    std::optional<Vector> solution = {};
    /// Discretises the same equation on another grid, with rows scaled by that grid's h². Empty where there
    /// is no equation.
    std::function<Stencil(const Grid&)> discretise = {};
    /// Whether `discretise` makes coarse levels as good as Galerkin's, as it does for constant diffusion.
    bool suitsRediscretisation = false;
    /// The coefficient that varies in space, at the nodes; empty if there is none.
    std::optional<Coefficient> coefficient = {};
    /// For splines: assembles A's coarser levels, without smoothers, which descend in degree first or keep
    /// it.
    /// Empty for any other problem.
    std::function<Hierarchy(const SplineDescent&)> ownLevels = {};
    /// The L2 distance of a discrete function from the solution of the differential equation. Empty where
    /// that is unknown.
    std::function<double(const Vector&)> discretisationError = {};
    /// Matrices that the sparsity view offers for this problem, whatever the method.
    std::vector<NamedMatrix> matrices = {};
    /// The solution's values on the Dirichlet sides of a grid; empty where they are not known.
    Domain::Function boundaryValues = {};
    /// Sentences on what was assumed.
    std::vector<std::string> notes = {};
    /// Where b came from; empty if it is a part of a model problem.
    std::string rhsSource = {};
    std::optional<Offer> offer = {};
    /// Whether A is complex only by its pattern, and its user knows it as a real matrix.
    bool isGivenInRealForm = false;
    /// The same equations on a staggered grid of so many cells a side. Empty for any other problem.
    std::function<OperatorPtr(int cells)> onStaggeredGrid = {};
    /// The diagonal of a mass matrix: that of a saddle point's second field, or the κ² W that a Helmholtz
    /// problem subtracts.
    std::optional<Vector> mass = {};
    /// How far a direct solve lands from `solution`, relative to it. The stopping rule finds that if it needs
    /// to, and copies share it.
    std::shared_ptr<const Lazy<double>> directDeviation = std::make_shared<Lazy<double>>();

    /// Null unless it is the system of a guest.
    std::shared_ptr<const GuestSolve> guest = {};

    /// Whether its vectors are read and written as complex ones.
    [[nodiscard]] bool hasComplexData() const { return matrix->isComplex() && !isGivenInRealForm; }
};

/// Known before anything is allocated, so that a problem too large for the machine can be refused.
struct ProblemSize {
    double unknowns;
    double entriesPerRow;
    const char* key = "problem.n"; ///< The setting to blame.
};

enum class Gridded { Always, Perhaps, Never };

/// See `MethodKind` for the tag.
struct [[gnu::abi_tag("problem")]] ProblemKind {
    Description about;
    std::function<Problem(const Settings&)> build;
    /// Empty for a problem that checks its size while it is read.
    std::function<ProblemSize(const Settings&)> size = {};
    /// Settings that replace the default solver, where that is of no use.
    const char* usualSolver = "";
    Gridded hasGrid = Gridded::Always;
    /// Defaults of methods that differ for this problem, by "type.parameter".
    std::map<std::string, Value> methodDefaults = {};
    /// Gives the settings that replace the default solver where a trial shows that it diverges. Unlike
    /// `usualSolver` it yields to any Krylov method that is named, and lessons do without it.
    std::function<std::string(const Settings&)> rescueSolver = {};
};

} // namespace solverscope
