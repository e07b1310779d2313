#pragma once

#include "solvers/core/operator.h"
#include "solvers/domain/spline_basis.h"

namespace solverscope {

/// What methods and views need to know about a spline discretisation.
struct SplineStructure {
    /// The coefficients of one patch, as a grid.
    struct PatchGrid {
        Grid grid;
        /// For each node; −1 for a function that the boundary condition has eliminated.
        std::vector<int> unknowns;
    };

    struct CoarseLevel {
        OperatorPtr matrix;
        /// To and from the level above.
        SparsePtr prolongation;
        SparsePtr restriction;
        std::string name;
    };

    /// The bases along ξ and η, which all patches share.
    std::array<SplineBasis, 2> bases = {};
    std::vector<PatchGrid> patches = {};
    /// Where each patch's own unknowns end. The shared ones follow the last patch's.
    std::vector<Index> patchEnds = {};
    /// Assembles the level of low degree, and then those with ever half as many elements, down to two.
    std::function<std::vector<CoarseLevel>()> coarseLevels = {};
    /// The L2 norm of the difference between a spline and the exact solution.
    std::function<double(const Vector&)> l2Error = {};
};

} // namespace solverscope
