#pragma once

#include "solvers/core/method.h"

namespace solverscope {

struct StartKind {
    Description about;
    std::function<Vector(const Settings&, const Problem&, const Method&, std::uint32_t seed)> build;
    /// Whether it is made by adding an error to the solution.
    bool needsSolution = false;
    /// In the place of `build`, for one that is read with the set-up, so that a bad file is refused at once.
    std::function<Vector(const Settings&, const Problem&, std::vector<std::string>& notes)> load = {};
};

[[nodiscard]] const std::vector<StartKind>& allStarts();

} // namespace solverscope
