#pragma once

#include "solvers/linalg/algebra.h"

#include <string>

namespace solverscope {

/// The tuned twin of `parseMatrixMarket`, for a large file as programs write it: real coordinates, general or
/// symmetric, one "row column value" to a line. It reads piece by piece, straight into the matrix. For
/// anything else, mistakes included, it returns null and leaves the file, and every message, to the other.
[[nodiscard]] SparsePtr readPlainMatrixMarket(const std::string& path);

} // namespace solverscope
