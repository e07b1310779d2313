#pragma once

#include "solvers/core/operator.h"
#include "solvers/linalg/intergrid.h"

namespace solverscope {

class Method;
using MethodPtr = std::shared_ptr<const Method>;

/// How the unknowns of a level give rise to those of the next.
struct Coarsening {
    enum class Kind {
        Split,      ///< Some unknowns (C) are kept and the others (F) are not.
        Aggregates, ///< Groups of unknowns become one each.
    };

    Kind kind;
    /// For each unknown, the coarse one that it becomes or belongs to; −1 for none.
    std::vector<int> coarseOf;
};

using CoarseningPtr = std::shared_ptr<const Coarsening>;

/// One level of any multilevel method, for those that build it, cycle through it or look at it.
struct Level {
    OperatorPtr matrix;
    /// On the coarsest level, the solver. Null until it is built, and in a method that has none.
    MethodPtr smoother = {};
    /// The transfers from and to the next coarser level; null on the coarsest.
    IntergridPtr intergrid = {};
    /// Null where the coarsening is regular, and on the coarsest level.
    CoarseningPtr coarsening = {};
    /// A further approximate inverse whose correction, from the same residual, is added to the coarse one.
    MethodPtr detail = {};
    /// A name for the diagram, where the size does not tell the levels apart.
    std::string name = {};
    /// Whether the restriction is a multiple of Pᵀ.
    bool restrictsByTranspose = true;
    /// Whether even a W- or an F-cycle goes down from this level only once.
    bool descendsOnce = false;
    /// Whether P interpolates linearly in each direction between two scalar grids.
    bool isMultilinear = false;
    /// Whether the next matrix is R A P, and not the equation discretised anew.
    bool isGalerkin = true;
    /// The near-null vectors that P was built to reproduce; null if it was not.
    std::shared_ptr<const DenseMatrix> modes = {};
};

/// The levels, finest first.
using Hierarchy = std::vector<Level>;

} // namespace solverscope
