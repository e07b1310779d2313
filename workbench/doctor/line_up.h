#pragma once

#include "solvers/analysis/portrait.h"

namespace solverscope {

/// A solver that is worth a trial.
struct Candidate {
    /// KEY=VALUE words.
    std::string words;
    /// Other values of its main parameter, as such words.
    std::vector<std::string> variations = {};
};

/// The iterative solvers that suit a problem by its portrait, the likeliest first. It factorises nothing.
[[nodiscard]] std::vector<Candidate> lineUpFor(const Problem& problem, const Portrait& portrait);

/// The words for the direct solver.
inline constexpr const char* directSolverWords = "method=direct krylov=none";

} // namespace solverscope
