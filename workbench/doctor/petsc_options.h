#pragma once

#include "solvers/experiment/setup.h"

namespace solverscope {

struct PetscOptions {
    /// "-ksp_type cg -pc_type jacobi …"
    std::string line;
    /// Sentences on what has no equivalent, or differs on several ranks.
    std::vector<std::string> notes;

    /// The line, then each note as a comment, as an options file may have them.
    [[nodiscard]] std::string text() const;
};

/// The nearest set-up of PETSc's KSP, valid on any number of ranks.
[[nodiscard]] PetscOptions petscOptionsFor(const Setup& setup);

} // namespace solverscope
