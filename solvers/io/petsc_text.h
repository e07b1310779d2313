#pragma once

#include "solvers/io/source.h"
#include "solvers/io/variable.h"

// What PETSc's MatView and VecView print: by default, as ascii_dense, or as ascii_matlab.
namespace solverscope {

[[nodiscard]] bool isPetscText(std::string_view text);
/// The matrices and vectors, which may stand among a program's other output.
[[nodiscard]] Variables parsePetscText(std::string_view text, const Source& source);

} // namespace solverscope
