#pragma once

#include "solvers/io/source.h"
#include "solvers/io/variable.h"

// What PETSc's MatView and VecView write to a binary viewer: one big-endian object after the other.
namespace solverscope {

[[nodiscard]] bool isPetscBinary(std::string_view bytes);
/// With 32- or 64-bit indices, real or complex, in single or double precision. Index sets are passed over.
[[nodiscard]] Variables parsePetscBinary(std::string_view bytes, const Source& source);
/// Gives the matrices the block sizes that the text of the .info file beside them states.
void applyPetscInfo(std::string_view info, Variables& variables);

/// With 32-bit indices. Objects can be joined into one file. `imaginary` is null or has the same pattern.
[[nodiscard]] std::string toPetscBinary(const SparseMatrix& matrix, const SparseMatrix* imaginary = nullptr);
/// A complex vector has each real part before its imaginary part.
[[nodiscard]] std::string toPetscBinary(const Vector& vector, bool isComplex = false);

} // namespace solverscope
