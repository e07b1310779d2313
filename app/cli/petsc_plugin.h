#pragma once

#include <string>

namespace solverscope {

/// The plug-in for the PETSc that pkg-config finds, also by PETSC_DIR and PETSC_ARCH. It is built once, into
/// the user's cache. Throws an `InputError` that says why there is none.
[[nodiscard]] std::string petscPlugin();

} // namespace solverscope
