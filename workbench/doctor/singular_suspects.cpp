// Whether the matrix is singular, and whether the system then has a solution.
#include "solvers/analysis/structure.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/suspects.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

bool isFreeBody(const Operator& a)
{
    if (a.structure().modesName != "rigid-body modes") {
        return false;
    }
    const DenseMatrix modes = a.structure().nearNullVectors();
    return (a.sparse() * modes).norm() <= 1e-12 * (a.sparse().cwiseAbs() * modes.cwiseAbs()).norm();
}

bool isAmongConstraints(const Portrait& portrait)
{
    const Ordering& constraints = portrait.matrix().structure().constraints;
    return !constraints.empty() && portrait.nullVector()(constraints).norm() > 0.99;
}

std::string describeNullSpace(const Portrait& portrait)
{
    const Operator& a = portrait.matrix();
    const Subspace& right = portrait.nullSpace().right;
    if (portrait.isOnlyPressureFree()) {
        return "its second field is free up to one vector, like a constant pressure";
    }
    if (portrait.isSingularByEmptyLines()) {
        return describeEmptyLines(a);
    }
    if (right.isPiecewiseConstant()) {
        return right.dimension() == 1 && right.containsConstants()
                   ? "A v = 0 for every constant v, as with pure Neumann boundaries"
                   : fmt::format("its graph has {} held by no boundary condition",
                                 formatCount(portrait.nullDimension(), "piece"));
    }
    if (isFreeBody(a)) {
        return "nothing resists its rigid-body motions, as if it had no supports";
    }
    Index peak = 0;
    portrait.nullVector().cwiseAbs().maxCoeff(&peak);
    if (portrait.nullDimension() == 1) {
        return "A v = 0, up to rounding, for a vector that is largest in " + a.describeRow(peak);
    }
    return fmt::format("A v = 0, up to rounding, for {}{}, of which one is largest in {}",
                       portrait.mayHaveMoreNullVectors() ? "at least " : "",
                       formatCount(portrait.nullDimension(), "independent vector"), a.describeRow(peak));
}

bool isNullBesideUsualEntries(const Portrait& portrait)
{
    const Operator& a = portrait.matrix();
    return portrait.nullVector().size() > 0 &&
           safeNorm(a.sparse() * portrait.nullVector()) < 1e-10 * a.typicalEntry();
}

/// That none was found rules a cause out only if the search was made, on entries that can be trusted.
Suspicion forWantOfNullVectors(const Portrait& portrait)
{
    return !portrait.doubtFromDigits().empty() ? Suspicion::unconfirmed()
           : portrait.hasSoughtNullSpace()     ? Suspicion()
                                               : Suspicion::unexamined();
}

} // namespace

Judgement suspectInconsistency(Examination& examination)
{
    constexpr double leastInconsistency = 1e-12;
    const Problem& problem = *examination.setup().problem;
    const bool isSolved = examination.own().hasConverged() && !examination.setup().experiment.followsGuest();
    if (isSolved || (problem.solution && examination.matrix().nullSpace().right.dimension() == 0)) {
        return std::nullopt;
    }
    const Portrait& portrait = examination.portrait();
    Vector matched = problem.rhs;
    portrait.nullSpace().left->removeFrom(matched);
    const double unmatched = safeNorm(problem.rhs - matched);
    if (unmatched <=
        std::max(examination.settings().number("stop.tolerance") * examination.history().reference,
                 leastInconsistency * safeNorm(problem.rhs))) {
        return forWantOfNullVectors(portrait);
    }
    // A run that gets below the bound shows that the null vector is none, unless it has blown up along it and
    // is sound without that part. Beside a very stiff coupling, an ordinary vector passes for a null vector.
    const bool isBelowBound =
        std::ranges::min(examination.history().steps, {}, &Measurement::residual).residual < 0.9 * unmatched;
    const Attempt without = isBelowBound && examination.symptom("round-off-floor") != nullptr &&
                                    isNullBesideUsualEntries(portrait)
                                ? examination.attemptOn(examination.matrix().sharedSparse(), matched)
                                : Attempt();
    if (isBelowBound && !without.outcome.hasConverged()) {
        return Suspicion::unconfirmed();
    }
    // Inverse iteration cannot tell a singular matrix from one that is within rounding of it.
    const bool isInferred =
        examination.matrix().nullSpace().right.dimension() == 0 && portrait.isNullSpaceInferred();
    const std::string share = (portrait.mayHaveMoreNullVectors() ? "at least " : "") +
                              formatNumber(unmatched / safeNorm(problem.rhs), 3);
    const std::string mend = examination.settings().has("problem.consistent") ? "problem.consistent=true"
                                                                              : "problem.source=quadratic";
    return Suspicion{
        {.finding = {"inconsistent",
                     fmt::format("There is no solution{}. The matrix is singular, since {}, and a part of b "
                                 "lies outside its range.",
                                 isInferred ? ", or only a huge one" : "", describeNullSpace(portrait))},
         .view = "error",
         .experiment = fmt::format("Projected on the null space of Aᵀ, b keeps {} of its norm{}", share,
                                   isBelowBound ? ". " + examination.account("that part removed", without)
                                                : ", and no residual can fall below that."),
         .nullVector = portrait.nullVector()},
        Effect::Cures,
        0,
        {mend}};
}

Judgement suspectSingularity(Examination& examination)
{
    const Portrait& portrait = examination.portrait();
    const Operator& a = examination.matrix();
    // A system that has been solved has solutions, and its slowness needs another explanation.
    if (examination.own().hasConverged()) {
        return std::nullopt;
    }
    const NullSpace& nullSpace = portrait.nullSpace();
    const bool isKnownToMethods = nullSpace.right.dimension() == a.nullSpace().right.dimension();
    if (nullSpace.right.dimension() == 0) {
        return forWantOfNullVectors(portrait);
    }
    if (isKnownToMethods && portrait.isOnlyPressureFree()) {
        return std::nullopt;
    }
    const char* const origin = portrait.isSingularByEmptyLines()
                                   ? "A node that belongs to no element leaves such a gap"
                               : isAmongConstraints(portrait)
                                   ? "Some constraints may repeat others, as with a spurious pressure mode"
                               : isKnownToMethods ? "A boundary condition may be missing"
                                                  : "A boundary condition or a support may be missing, or a "
                                                    "very stiff coupling may drown the others";
    Diagnosis diagnosis{.finding = {"singular", fmt::format("The matrix is singular: {}. {}.",
                                                            describeNullSpace(portrait), origin)},
                        .view = "error",
                        .nullVector = portrait.nullVector()};
    const Remedies remedies = {"prepare.shift=0.01", "prepare.shift=1e-6", "prepare.shift=0.01 krylov=gmres",
                               "prepare.shift=0.01 method=ilut krylov=gmres"};
    if (examination.symptom("singular") != nullptr || emptyLinesOf(a.sparse()) > 0) {
        return Suspicion{diagnosis, Effect::Cures, 0, remedies, {"zero-pivot"}};
    }
    const Subspace& left =
        nullSpace.left->dimension() == nullSpace.right.dimension() ? *nullSpace.left : nullSpace.right;
    // The anchors are held by springs as stiff as their rows, which keeps the pattern and the symmetry.
    Vector springs = Vector::Zero(a.size());
    for (const int anchor : nullSpace.right.anchors()) {
        springs[anchor] = std::copysign(a.rowSizes()[anchor], a.sparse().coeff(anchor, anchor));
    }
    Attempt held = examination.attemptOn(share(sum(a.sparse(), diagonalMatrix(springs))));
    if (held.effect != Effect::Cures && left.anchors() != nullSpace.right.anchors()) {
        held = examination.attemptOn(
            withAnchorsHeld(a.sharedSparse(), left.anchors(), nullSpace.right.anchors()));
    }
    Suspicion suspicion = testedBy(
        examination, isKnownToMethods && held.effect != Effect::Cures ? Attempt() : held, convincingGain,
        diagnosis, remedies, formatCount(nullSpace.right.dimension(), "unknown") + " held fast");
    suspicion.replaces = {"zero-pivot", "indefinite"};
    return suspicion;
}

} // namespace solverscope
