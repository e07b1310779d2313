#pragma once

#include "solvers/io/matrix_file.h"

// What PETSc's MatView and VecView write to a binary viewer: one big-endian object after the other.
namespace solverscope {

[[nodiscard]] bool isPetscBinary(std::string_view bytes);
/// With 32- or 64-bit indices and real doubles. Matrices are called A, A2, …, and vectors b, v2, ….
[[nodiscard]] Variables parsePetscBinary(std::string_view bytes, const std::string& name);

/// With 32-bit indices. Objects can be joined into one file.
[[nodiscard]] std::string toPetscBinary(const SparseMatrix& matrix);
[[nodiscard]] std::string toPetscBinary(const Vector& vector);

} // namespace solverscope
