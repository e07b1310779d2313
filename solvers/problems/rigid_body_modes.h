#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// From a row of 2 or 3 coordinates for each node: the translations, and then for each pair i < j the
/// rotation whose component i is −x_j and whose component j is x_i. The unknowns of a node are numbered
/// together.
[[nodiscard]] DenseMatrix rigidBodyModes(const DenseMatrix& coordinates);

} // namespace solverscope
