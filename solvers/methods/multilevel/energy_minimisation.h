#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// The unknowns of a node are consecutive, on both levels.
struct EnergyProblem {
    const SparseMatrix& a;
    const SparseMatrix& inverseBlocks;
    /// For each fine node, the coarse nodes that it may take values from.
    const SparseMatrix& allowed;
    const DenseMatrix& modes;
    const DenseMatrix& coarseModes;
    /// The nodes whose rows of P stay as they are.
    const Ordering& fixedNodes;
};

/// Lowers the energy of the columns of P by four steps of CG, within the allowed pattern and with P ·
/// coarseModes = modes.
///
/// Olson, Schroder and Tuminaro, "A general interpolation strategy for algebraic multigrid using energy
/// minimization" (2011).
[[nodiscard]] SparseMatrix withLeastEnergy(const SparseMatrix& tentative, const EnergyProblem& problem);

} // namespace solverscope
