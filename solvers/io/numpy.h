#pragma once

#include "solvers/io/archives.h"
#include "solvers/io/variable.h"

namespace solverscope {

[[nodiscard]] bool isNumpyArray(std::string_view bytes);
/// A .npy file with up to two dimensions. One with a single dimension becomes a column.
[[nodiscard]] Variable parseNumpyArray(std::string_view bytes, const Source& source);

/// Whether this is the name of one of the arrays that `scipy.sparse.save_npz` writes, such as "indptr.npy".
[[nodiscard]] bool isScipyArrayName(const std::string& name);
/// Whether these arrays, with no folders in their paths, make a sparse matrix.
[[nodiscard]] bool isScipyMatrix(const std::vector<Member>& members);
/// CSR, CSC, COO, BSR or DIA.
[[nodiscard]] Variable parseScipyMatrix(const std::vector<Member>& members, const Source& source);

} // namespace solverscope
