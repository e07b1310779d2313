#pragma once

#include "solvers/core/method.h"

namespace solverscope {

struct StartKind {
    Description about;
    std::function<Vector(const Settings&, const Problem&, const Method&, std::uint32_t seed)> build;
};

[[nodiscard]] const std::vector<StartKind>& allStarts();

} // namespace solverscope
