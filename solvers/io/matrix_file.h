#pragma once

#include "solvers/io/variable.h"

// Reading a file of any format. Its content decides which.
namespace solverscope {

struct MatrixFile {
    /// For messages.
    std::string name;
    /// Never empty. One that cannot be read is among them, with its fault.
    Variables variables;
};

/// Throws an `InputError` that gives `name`, the place and the reason, unless some variable can be read.
[[nodiscard]] MatrixFile parseMatrixFile(std::string bytes, const std::string& name);
/// Also reads what belongs with the file: hypre's other ranks, and PETSc's .info.
[[nodiscard]] MatrixFile readMatrixFile(const std::string& path);

} // namespace solverscope
