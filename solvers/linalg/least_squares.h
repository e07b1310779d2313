#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// The c that minimises ‖v − P c‖, for a well-conditioned P such as a prolongation, by CG on the normal
/// equations.
[[nodiscard]] Vector leastSquares(const SparseMatrix& p, const Vector& v);

} // namespace solverscope
