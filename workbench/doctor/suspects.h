#pragma once

#include "workbench/doctor/examination.h"

namespace solverscope {

/// A cause, and the experiment that has put it to the test.
struct Suspicion {
    Diagnosis diagnosis;
    /// How far the experiment bears it out. What is proven outright counts as a cure.
    Effect effect = Effect::None;
    /// The steps in that experiment.
    double steps = 0;
    Remedies remedies = {};
    /// The kinds of symptom that it says better.
    std::vector<std::string> replaces = {};

    /// Of one without an effect.
    enum class Finality { RuledOut, Unconfirmed, Unexamined };
    Finality finality = Finality::RuledOut;

    /// Its signs are there, but its experiment has not gained enough.
    [[nodiscard]] static Suspicion unconfirmed()
    {
        return {.diagnosis = {}, .finality = Finality::Unconfirmed};
    }
    [[nodiscard]] static Suspicion unexamined()
    {
        return {.diagnosis = {}, .finality = Finality::Unexamined};
    }
};

/// Each looks for the signs of one cause and, if they are there, changes that one thing and measures. It is
/// empty if the question does not arise for this solver, and has no effect if the cause is not confirmed.
using Judgement = std::optional<Suspicion>;

// In the matrix.
[[nodiscard]] Judgement suspectInconsistency(Examination& examination);
[[nodiscard]] Judgement suspectSaddlePoint(Examination& examination);
[[nodiscard]] Judgement suspectZeroDiagonal(Examination& examination);
[[nodiscard]] Judgement suspectSingularity(Examination& examination);
[[nodiscard]] Judgement suspectIndefiniteness(Examination& examination);
/// The same, but only if CG or MINRES has run into it.
[[nodiscard]] Judgement suspectIndefinitenessUnderCg(Examination& examination);
[[nodiscard]] Judgement suspectScaling(Examination& examination);
[[nodiscard]] Judgement suspectConvection(Examination& examination);
[[nodiscard]] Judgement suspectNearNullSpace(Examination& examination);

// In the solver. The first two look only at what the user has set.
[[nodiscard]] Judgement suspectChosenDamping(Examination& examination);
[[nodiscard]] Judgement suspectChosenSetting(Examination& examination);
[[nodiscard]] Judgement suspectUsualDamping(Examination& examination);
[[nodiscard]] Judgement suspectAssumptionOfKrylov(Examination& examination);
[[nodiscard]] Judgement suspectZeroPivot(Examination& examination);
[[nodiscard]] Judgement suspectUnstableFactors(Examination& examination);
[[nodiscard]] Judgement suspectSignsOfPivots(Examination& examination);
[[nodiscard]] Judgement suspectRestart(Examination& examination);
[[nodiscard]] Judgement suspectCycle(Examination& examination);
[[nodiscard]] Judgement suspectRoundOff(Examination& examination);

/// The suspicion that `attempt` bears out, if it gains at least that much. `change` describes it, unless its
/// words do.
[[nodiscard]] Suspicion testedBy(const Examination& examination, const Attempt& attempt, double leastGain,
                                 Diagnosis diagnosis, Remedies remedies = {}, const std::string& change = {});

/// One word for each setting of the solver that the user has changed, which takes it back; the innermost
/// first.
[[nodiscard]] Remedies reversalsOf(const Experiment& experiment);

/// The finding for a multilevel method whose fault `reversal` mends, if blame agrees.
[[nodiscard]] Judgement blameFor(Examination& examination, const Attempt& reversal);

/// Three times fewer steps: less than that, any easier problem gives.
inline constexpr double convincingGain = 3;

} // namespace solverscope
