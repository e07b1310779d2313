#pragma once

#include "solvers/domain/network.h"

namespace solverscope {

/// Lays out each piece of a graph upright, and packs the pieces in rows. The same graph always gives the same
/// picture. With `dim` = 2, a piece that is a body in space is seen from a corner. A node that is linked to a
/// large share of all others, as a Lagrange multiplier is, loses its links.
[[nodiscard]] Network layOut(const SparseMatrix& graph, int dim);

} // namespace solverscope
