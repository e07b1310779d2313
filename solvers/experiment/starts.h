#pragma once

#include "solvers/core/method.h"

namespace solverscope {

struct StartKind {
    Description about;
    std::function<Vector(const Settings&, const Problem&, const Method&, std::uint32_t seed)> build;
    /// Whether it is made by adding an error to the solution.
    bool needsSolution = false;
};

[[nodiscard]] const std::vector<StartKind>& allStarts();

} // namespace solverscope
