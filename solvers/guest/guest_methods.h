#pragma once

#include "solvers/core/method.h"
#include "solvers/guest/guest.h"

namespace solverscope {

/// Whether the guest is still in that solve, and applies its B when asked.
[[nodiscard]] bool servesPreconditioner(const GuestSolve& solve);

/// The matrices of its levels, for a guest whose B is not at hand or does not cycle through them.
[[nodiscard]] std::vector<NamedMatrix> matricesOfLevels(const GuestSystem& system);

} // namespace solverscope
