#pragma once

#include "solvers/core/method.h"
#include "solvers/methods/smoothers/gauss_seidel.h"

// Relaxation that solves for all unknowns of a node at once.
namespace solverscope {

/// `blocks`, which asks a point method for its block form.
[[nodiscard]] Parameter blocksParameter();
/// Whether that is asked for, and the matrix has several unknowns a node.
[[nodiscard]] bool worksByNodes(const Settings& settings, const MethodContext& context);

/// D⁻¹ for the blocks D of the nodes, in A's own numbering. Throws a `Breakdown` that names a singular block.
[[nodiscard]] SparsePtr inverseNodeBlocks(const Operator& a);
[[nodiscard]] Breakdown singularNodeBlock(const Operator& a, Index node);

/// B = ω D⁻¹
[[nodiscard]] MethodPtr blockJacobi(const OperatorPtr& a, double omega);
/// x_I += ω A_II⁻¹ (b − A x)_I, node by node.
[[nodiscard]] MethodPtr blockGaussSeidel(const OperatorPtr& a, SweepOrder sweep, double omega);

} // namespace solverscope
