#pragma once

#include "solvers/core/settings.h"

#include <functional>

namespace solverscope {

/// What PETSc offers in the place of a method or a Krylov method.
struct PetscCounterpart {
    /// "-pc_type jacobi"
    std::string options;
    /// The parameters that the options account for.
    std::vector<std::string> translated = {};
    /// Sentences on what differs.
    std::vector<std::string> notes = {};
    /// The name of what stands in, if the options give another method.
    std::string standIn = {};
    /// A parameter that scales the correction, which only Richardson's iteration can take over.
    std::string weight = {};
    /// The beginning of the options of its factorisation, if it has one: "-sub_pc_factor".
    std::string factorOptions = {};
    /// The options for the method when it works by nodes, if they differ.
    std::string optionsByNodes = {};
    /// The options for a saddle point, if they differ.
    std::string optionsForSaddlePoint = {};
    /// Parts whose own counterparts follow: the name of each, and the prefix of its options.
    std::vector<std::pair<std::string, std::string>> parts = {};
};
using PetscTranslation = std::function<PetscCounterpart(const Settings&)>;

/// PETSc's incomplete factorisation `type` with so many levels of fill, in the ordering of `settings` if it
/// has one.
[[nodiscard]] PetscCounterpart petscFactorization(const Settings& settings, const std::string& type,
                                                  int levels);
/// A Schur complement preconditioner for a saddle point, without the solvers of its parts.
[[nodiscard]] std::string petscSchurSplit(const std::string& form, const std::string& complement = "selfp");
/// The same with GAMG and Jacobi, as a stand-in.
[[nodiscard]] std::string petscSaddlePointSolver();
/// The stand-in for any multilevel method.
[[nodiscard]] PetscCounterpart petscGamg(const Settings& settings);
[[nodiscard]] PetscCounterpart petscLu(const Settings& settings);

} // namespace solverscope
