// The causes that lie in a cycle. Blame names the part, so that the doctor and its view cannot disagree.
#include "solvers/analysis/structure.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/suspects.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

bool changesSmoothing(const std::string& word)
{
    const std::string key = Assignment::parse(word).key;
    return isWithin(key, "method.smoother") || key == "method.pre" || key == "method.post";
}

/// What the matrix shows that is known to trouble a smoother or a coarse correction. It is an observation,
/// and no part of the proof.
std::string circumstancesOf(const Examination& examination, bool isSmoother)
{
    const Operator& a = examination.matrix();
    if (a.isSymmetric() && a.structure().constraints.empty() &&
        examination.portrait().inertia().kind == Inertia::Kind::Indefinite) {
        return " The matrix is indefinite.";
    }
    constexpr double strongAnisotropy = 10;
    constexpr double largeJump = 10;
    if (const auto [ratio, angle, axis, turns] = anisotropyOf(a);
        ratio >= strongAnisotropy && skewShareOf(a.sparse()) < 0.1) {
        if (turns) {
            return " Diffusion is strongly anisotropic, in directions that change from place to place.";
        }
        const bool isAligned = a.grid()->dim == 3 || std::fmod(angle, 90) == 0;
        return fmt::format(" Diffusion is {} times stronger {} than across.", formatNumber(ratio, 2),
                           isAligned ? fmt::format("along {}", "xyz"[axis])
                                     : fmt::format("at {}° to x", angle));
    }
    if (const auto [ratio, row] = largestJumpOf(a.sparse());
        !isSmoother && a.hasScalarGrid() && ratio >= largeJump) {
        return fmt::format(" The diagonal jumps by a factor of {} at {}.", formatNumber(ratio, 2),
                           a.describeRow(row));
    }
    return {};
}

Diagnosis diagnosisOf(const Examination& examination, const Blame& blame)
{
    const bool isSmoother = blame.culprit == Blame::Culprit::Smoother;
    return {
        {isSmoother ? "weak-smoother" : "coarse-correction",
         blame.verdict() +
             (examination.setup().usesKrylov() ? " That is for the cycle without its Krylov method." : "") +
             circumstancesOf(examination, isSmoother)},
        "blame"};
}

bool namesPartOfCycle(const std::optional<Blame>& blame)
{
    return blame &&
           (blame->culprit == Blame::Culprit::Smoother || blame->culprit == Blame::Culprit::CoarseCorrection);
}

Remedies betterSmoothing(const Examination& examination)
{
    const Settings& settings = examination.settings();
    Remedies remedies;
    if (const auto [ratio, angle, axis, turns] = anisotropyOf(examination.matrix()); ratio >= 3) {
        remedies = {fmt::format("method.smoother.direction={}", "xyz"[axis]),
                    fmt::format("method.smoother=zebra method.smoother.direction={}", "xyz"[axis])};
    }
    if (examination.matrix().unknownsPerNode() > 1) {
        remedies.insert(remedies.end(), {"method.smoother.blocks=on",
                                         "method.smoother=gauss-seidel method.smoother.blocks=on"});
    }
    remedies.insert(remedies.end(), {"method.smoother=symmetric-gauss-seidel",
                                     "method.smoother=zebra method.smoother.direction=alternating",
                                     "method.smoother=illu", "method.smoother=ilu", "method.smoother=ilut"});
    if (settings.has("method.pre")) {
        remedies.insert(
            settings.number("method.pre") + settings.number("method.post") == 0 ? remedies.begin()
                                                                                : remedies.end(),
            fmt::format("method.pre={0} method.post={0}",
                        std::max(1, 2 * (settings.integer("method.pre") + settings.integer("method.post")))));
    }
    return remedies;
}

Remedies betterCorrection(const Blame& blame)
{
    Remedies remedies = {"method.coarsening=auto",           "method.coarse=galerkin",
                         "method.transfer=matrix-dependent", "method.coarsening=classical",
                         "method.coarsening=aggregation",    "method.strength=0.5"};
    remedies.insert(blame.level > 0 ? remedies.begin() : remedies.end(), "method.cycle=W");
    return remedies;
}

} // namespace

Judgement blameFor(Examination& examination, const Attempt& reversal)
{
    if (!reversal.words.starts_with("method.") || !namesPartOfCycle(examination.blame()) ||
        (examination.blame()->culprit == Blame::Culprit::Smoother) != changesSmoothing(reversal.words)) {
        return std::nullopt;
    }
    return testedBy(examination, reversal, 0, diagnosisOf(examination, *examination.blame()),
                    {reversal.words});
}

Judgement suspectCycle(Examination& examination)
{
    if (!examination.blame()) {
        return std::nullopt;
    }
    if (!namesPartOfCycle(examination.blame())) {
        return Suspicion::unconfirmed();
    }
    const Blame& blame = *examination.blame();
    const bool isSmoother = blame.culprit == Blame::Culprit::Smoother;
    Remedies remedies = isSmoother ? betterSmoothing(examination) : betterCorrection(blame);
    const Attempt better = examination.bestOf(remedies);
    Diagnosis diagnosis = diagnosisOf(examination, blame);
    remedies.insert(remedies.end(),
                    {examination.matrix().isSymmetric() ? "krylov=cg" : "krylov=bicgstab", "krylov=gmres"});
    if (better.helps() || isSmoother) {
        return testedBy(examination, better, 0, diagnosis, remedies);
    }
    // Blame has solved each level exactly in turn, and applied the correction by itself.
    diagnosis.experiment = blame.level > 0
                               ? ""
                               : fmt::format("With an exact solve on level 1 the rate is still {}.",
                                             Blame::describeRate(blame.rates.front()));
    return std::isnan(blame.rates.front()) && blame.level == 0
               ? Suspicion::unconfirmed()
               : Suspicion{diagnosis, Effect::Helps, examination.own().neededSteps / 2, remedies};
}

} // namespace solverscope
