#pragma once

#include "solvers/linalg/algebra.h"
#include "solvers/linalg/subspace.h"

#include <optional>

// Finding the structure of a system of equations in its bare matrix.
namespace solverscope {

struct NodeLayout {
    int size = 1;
    bool isByField = false;
};

/// From 2 to 8 unknowns a node, if the rows of each node reach the same nodes. A scalar grid has one.
[[nodiscard]] NodeLayout detectNodes(const SparseMatrix& a);
/// For a size that is known: the numbering that suits the pattern better.
[[nodiscard]] NodeLayout layoutOfSize(const SparseMatrix& a, int size);

/// The layout in which A is [X −Y; Y X] with Y ≠ 0; empty if there is none.
[[nodiscard]] std::optional<NodeLayout> detectRealForm(const SparseMatrix& a);

/// The second field of a saddle point: the rows with a zero diagonal or, in a symmetric matrix without such,
/// those whose diagonal has the rarer sign. Empty if A is none.
[[nodiscard]] Ordering detectConstraints(const SparseMatrix& a);
/// The vector that is constant on the constraints, if A annihilates it, as it does a pressure that nothing
/// fixes.
[[nodiscard]] std::optional<NullSpace> constantPressureOf(const SparseMatrix& a, const Ordering& constraints);

} // namespace solverscope
