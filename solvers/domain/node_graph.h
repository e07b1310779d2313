#pragma once

#include "solvers/linalg/algebra.h"

// The graph of a matrix, as the weights w_ij = (‖a_ij‖ + ‖a_ji‖) / 2 for i ≠ j, without zeros.
namespace solverscope {

/// Of a system with `size` unknowns a node, for which ‖·‖ is the norm of a block. `order` lists the unknowns
/// node by node, or is empty if they are numbered so.
[[nodiscard]] SparseMatrix graphOfNodes(const SparseMatrix& a, int size, const Ordering& order);

/// Of some of the unknowns. If they are hardly coupled to each other, as pressures are, two are linked by
/// what both are coupled to.
[[nodiscard]] SparseMatrix graphOfField(const SparseMatrix& a, const Ordering& unknowns);

} // namespace solverscope
