#pragma once

#include "solvers/problems/loaded_system.h"

namespace solverscope {

/// The problem of a system that came from outside. `settings` are those of its structure.
[[nodiscard]] Problem problemOf(const LoadedSystem& system, const Settings& settings,
                                const std::string& name);

[[nodiscard]] ProblemKind fileKind();

} // namespace solverscope
