// Whether the solver misses the errors that A nearly annihilates.
#include "solvers/analysis/structure.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/suspects.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

std::string describeSystem(const Examination& examination)
{
    const Operator& a = examination.matrix();
    const Inertia& inertia = examination.portrait().inertia();
    const bool isPositive = a.isSymmetric() && inertia.kind == Inertia::Kind::Positive &&
                            inertia.standing.isExact() && !inertia.hasZeros;
    return fmt::format("This is a {}system of {} fields.", isPositive ? "positive definite " : "",
                       a.unknownsPerNode());
}

/// Interpolation on a grid reproduces every linear function, so only algebraic levels can miss a smooth
/// error.
bool hasAlgebraicLevels(const Examination& examination)
{
    return examination.own().isCycle && examination.settings().text("method") == "amg";
}

bool mayMissNearNullVectors(const Examination& examination)
{
    const Operator& a = examination.matrix();
    const bool isAlgebraic = hasAlgebraicLevels(examination);
    if (!examination.portrait().core().hasSignsOfA() || a.isComplex() || !a.structure().constraints.empty() ||
        (examination.own().hasLevels && !isAlgebraic)) {
        return false;
    }
    return a.unknownsPerNode() > 1 || (isAlgebraic && relativeRowSumsOf(a.sparse()).abs().mean() >= 0.1);
}

/// The Krylov method of the experiments. Empty for a scalar cycle that runs alone, since one would hide most
/// of its gain.
std::string krylovForComparing(const Examination& examination)
{
    const Operator& a = examination.matrix();
    if (a.unknownsPerNode() == 1 && !examination.setup().usesKrylov()) {
        return {};
    }
    return a.isSymmetric() ? "cg" : "gmres";
}

/// The words for aggregation with `modes`, which is empty where it finds them unasked.
std::string aggregationWith(const Examination& examination, const std::string& modes)
{
    const std::string krylov = krylovForComparing(examination);
    return std::string(hasAlgebraicLevels(examination) ? "" : "method=amg ") +
           "method.coarsening=aggregation" +
           (examination.settings().text("structure") == "use" ? "" : " structure=use") +
           (modes.empty() ? "" : " method.modes=" + modes) + (krylov.empty() ? "" : " krylov=" + krylov);
}

std::string modesToTry(const Examination& examination)
{
    const Operator& a = examination.matrix();
    if (a.unknownsPerNode() == 1 && a.structure().modesName.empty()) {
        return "relaxed";
    }
    return hasAlgebraicLevels(examination) && examination.settings().text("method.modes") != "auto" ? "auto"
                                                                                                    : "";
}

std::string describeMissedErrors(const Examination& examination)
{
    const Operator& a = examination.matrix();
    const bool isSystem = a.unknownsPerNode() > 1;
    const std::string name = !a.structure().modesName.empty() ? "the " + a.structure().modesName
                             : isSystem ? "near-null vectors, such as the rigid-body modes of elasticity"
                                        : "other near-null vectors";
    return fmt::format(
        "{} Its slowest errors are {}, and {}.",
        isSystem ? describeSystem(examination) : "The constants are not the smooth errors of this matrix.",
        name,
        hasAlgebraicLevels(examination) ? "the coarse levels do not reproduce them"
                                        : "a method without coarse levels hardly reduces them");
}

} // namespace

Judgement suspectNearNullSpace(Examination& examination)
{
    // An error that is merely missed does not grow.
    if (!mayMissNearNullVectors(examination) ||
        (examination.history().status == Status::Diverged && !examination.setup().usesKrylov())) {
        return std::nullopt;
    }
    const RunOutcome& own = examination.own();
    const Attempt with = examination.attempt(aggregationWith(examination, modesToTry(examination)));
    if (!with.helps() || with.outcome.modes <= std::max<Index>(1, own.modes)) {
        return Suspicion::unconfirmed();
    }
    // The control has the Krylov method and the aggregates, but no more vectors than the run had.
    const Attempt without =
        examination.attempt(aggregationWith(examination, own.modes > 1 ? "translations" : "constant"));
    const RunOutcome& control = without.applies ? without.outcome : own;
    const double leastGain = examination.matrix().unknownsPerNode() > 1 ? 1.5 : 2.5;
    if (control.ranOutOfTime ? !with.outcome.leads(control)
                             : control.neededSteps < leastGain * with.outcome.neededSteps) {
        return Suspicion::unconfirmed();
    }
    const std::string krylov = krylovForComparing(examination);
    const std::string experiment =
        fmt::format("Aggregation with {} takes {}{}, and with {} {}.",
                    formatCount(with.outcome.modes, "near-null vector"), with.outcome.describeSteps(),
                    krylov.empty()   ? ""
                    : krylov == "cg" ? " under CG"
                                     : " under GMRES",
                    own.modes > 1 ? "a constant in each field" : "one constant",
                    control.isCredible ? control.describeSteps() : "far more");
    return Suspicion{{{"near-null-space", describeMissedErrors(examination)},
                      hasAlgebraicLevels(examination) ? "blame" : "error",
                      experiment},
                     Effect::Cures,
                     with.outcome.neededSteps,
                     {with.words}};
}

} // namespace solverscope
