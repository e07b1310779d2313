#pragma once

#include "solvers/core/method.h"
#include "solvers/experiment/starts.h"
#include "solvers/methods/krylov/iteration.h"

// Everything that an experiment can be made of.
namespace solverscope {

/// In the order in which the form and the reference list them.
[[nodiscard]] const std::vector<ProblemKind>& allProblems();
[[nodiscard]] const std::vector<MethodKind>& allMethods();
[[nodiscard]] const std::vector<KrylovKind>& allKrylovMethods();

[[nodiscard]] std::vector<const Description*> descriptionsOf(Family family);
[[nodiscard]] std::vector<std::string> namesOf(Family family);

/// The names must exist, as they do in a validated experiment.
[[nodiscard]] const Description& describe(Family family, const std::string& name);
/// The heading that it stands under in a list. The methods of a group follow each other.
[[nodiscard]] std::string groupOfMethod(const std::string& name);

[[nodiscard]] const ProblemKind& problemKind(const std::string& name);
[[nodiscard]] const MethodKind& methodKind(const std::string& name);
[[nodiscard]] const KrylovKind& krylovKind(const std::string& name);
[[nodiscard]] const StartKind& startKind(const std::string& name);

} // namespace solverscope
