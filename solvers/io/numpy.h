#pragma once

#include "solvers/io/archives.h"
#include "solvers/linalg/algebra.h"

namespace solverscope {

[[nodiscard]] bool isNumpyArray(std::string_view bytes);
/// A .npy file with up to two dimensions. One with a single dimension becomes a column.
[[nodiscard]] SparsePtr parseNumpyArray(std::string_view bytes, const std::string& name);

/// Whether these are the members that `scipy.sparse.save_npz` writes.
[[nodiscard]] bool isScipyMatrix(const std::vector<Member>& members);
/// CSR, CSC or COO.
[[nodiscard]] SparsePtr parseScipyMatrix(const std::vector<Member>& members, const std::string& name);

} // namespace solverscope
