#pragma once

#include "workbench/documents/document.h"

namespace solverscope {

/// The experiment that shows what a guest has offered, with `changes` applied. `path` is its trace, or empty
/// for the live guest, which this waits for.
[[nodiscard]] Document documentOfGuest(const std::string& path, const Assignments& changes);

/// What else has to change for `assignments` to make sense, if they turn to or away from a guest's own parts.
[[nodiscard]] Assignments companionsForGuest(const Experiment& experiment, const Assignments& assignments);

} // namespace solverscope
