#pragma once

#include "solvers/methods/multilevel/stencil_intergrid.h"

namespace solverscope {

/// The prolongation of de Zeeuw, "Matrix-dependent prolongations and restrictions in a blackbox multigrid
/// solver" (1990), with the weights of his program MGD9V. It follows jumps in the diffusion and leans upwind.
/// `coarse` consists of the nodes with even indices, counted from 0, of the 1D or 2D grid of `a`.
[[nodiscard]] SparseMatrix matrixDependentProlongation(const Operator& a, const Grid& coarse);
/// Its tuned twin, where `StencilIntergrid` suits.
[[nodiscard]] StencilIntergrid::Weights matrixDependentWeights(const Stencil& a, const Grid& coarse);

} // namespace solverscope
