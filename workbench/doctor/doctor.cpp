#include "workbench/doctor/doctor.h"

#include "solvers/platform/text.h"
#include "workbench/doctor/guest_checks.h"
#include "workbench/doctor/rounding_floor.h"
#include "workbench/doctor/suspects.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <climits>
#include <utility>

namespace solverscope {
namespace {

struct Suspect {
    /// As it reads after "Ruled out:".
    const char* name;
    Judgement (*test)(Examination&);
    /// Whether it is only how a deeper cause acts, which is then sought too.
    bool isMechanism = false;
    /// Whether the question arises at all, for a suspect that there may be no time to ask.
    bool (*arises)(const Examination&) = [](const Examination&) { return true; };
};

bool hasConstraints(const Examination& examination)
{
    return !examination.matrix().structure().constraints.empty();
}

bool hasFactors(const Examination& examination)
{
    return examination.setup().anatomy.factorization || examination.setup().failure;
}

bool hasCycle(const Examination& examination)
{
    return examination.own().isCycle;
}

bool restarts(const Examination& examination)
{
    return examination.settings().has("krylov.restart");
}

bool neverMovesUnderRestarts(const Examination& examination)
{
    return restarts(examination) && examination.symptom("stagnation") != nullptr &&
           examination.own().progress.back() > 0.99;
}

constexpr const char* assumptionsOfKrylov = "the assumptions of the Krylov method";

/// The first whose experiment cures the run is the cause. So what is proven outright comes first, then what
/// the user has set, then the matrix, and last the parts of the solver, which a change can improve whatever
/// the cause.
constexpr std::array suspects = {Suspect{"a right-hand side outside the range", suspectInconsistency},
                                 Suspect{"rounding errors", suspectRoundOff},
                                 Suspect{"the saddle point", suspectSaddlePoint, false, hasConstraints},
                                 Suspect{"the restart", suspectRestart, true, neverMovesUnderRestarts},
                                 Suspect{"zeros on the diagonal", suspectZeroDiagonal},
                                 Suspect{"the damping", suspectChosenDamping},
                                 Suspect{"a singular matrix", suspectSingularity},
                                 Suspect{"an indefinite matrix", suspectIndefinitenessUnderCg},
                                 Suspect{assumptionsOfKrylov, suspectAssumptionOfKrylov},
                                 Suspect{"each changed setting", suspectChosenSetting},
                                 Suspect{"a zero pivot", suspectZeroPivot, false, hasFactors},
                                 Suspect{"an indefinite matrix", suspectIndefiniteness},
                                 Suspect{"bad scaling", suspectScaling},
                                 Suspect{"unstable factors", suspectUnstableFactors, true, hasFactors},
                                 Suspect{"pivots of the wrong sign", suspectSignsOfPivots, true, hasFactors},
                                 Suspect{"convection", suspectConvection},
                                 Suspect{"missing near-null vectors", suspectNearNullSpace},
                                 Suspect{"the damping", suspectUsualDamping},
                                 Suspect{"the parts of the cycle", suspectCycle, false, hasCycle},
                                 Suspect{"the restart", suspectRestart, false, restarts}};

/// The rest of the time is kept for the fix.
constexpr double shareForCauses = 0.65;
/// Without a cause, a slow run gets a finding only for a change that is so many times cheaper.
constexpr double manyTimes = 5;
/// A run without cycles that is not yet slow has only the settings that the user changed examined.
constexpr double stepsToQuestionSettings = 100;

/// A late rate counts too, since a smooth start makes the first cycles look better than they are.
bool isSlowRun(const RunOutcome& outcome, const History& history)
{
    const bool isLateRateSlow = outcome.isCycle && outcome.neededSteps >= 20 &&
                                history.rate() > Blame::healthyRate &&
                                std::pow(10, -outcome.digits / outcome.neededSteps) > 0.4;
    return outcome.isSlow() || isLateRateSlow;
}

class Doctor {
public:
    /// `floor` is the residual that rounding leaves, if that is above the tolerance.
    Doctor(const Setup& setup, const History& history,
           std::function<void(const std::vector<Diagnosis>&)> onProgress, std::optional<double> floor = {})
        : m_examination(setup, history), m_symptoms(history.findings), m_onProgress(std::move(onProgress)),
          m_floor(floor)
    {
    }

    std::vector<Diagnosis> examine()
    {
        try {
            const std::string doubt = doubtFromDigits();
            if (!findsNoSolutionForGuest() && !findsFaultOfGuest()) {
                examineRun();
            }
            if (!doubt.empty()) {
                m_found.insert(m_found.begin(),
                               {{"few-digits",
                                 doubt + " The solution would then be noise. Write the file with 17 digits."},
                                "error"});
            }
        } catch (const Breakdown& breakdown) {
            // A guest has failed in an experiment.
            dropSymptoms(breakdown.finding().kind);
            m_symptoms.push_back(breakdown.finding());
        }
        for (const Finding& symptom : m_symptoms) {
            m_found.push_back({symptom});
        }
        return m_found;
    }

private:
    /// True too if the guest is lost, so that its run says nothing more.
    bool findsFaultOfGuest()
    {
        const bool isLost = m_examination.symptom("guest-failure") != nullptr;
        if (isLost && m_examination.setup().method) {
            return true;
        }
        for (const auto check : {checkGuestMethod, checkGuestLevels, checkGuestResidual}) {
            std::ignore = m_examination.within(shareForCauses, [&] {
                for (const Diagnosis& diagnosis : check(m_examination, isInTrouble())) {
                    dropSymptoms(diagnosis.finding.kind);
                    m_found.push_back(diagnosis);
                    publish();
                }
            });
        }
        return isLost || !m_found.empty();
    }

    void examineRun()
    {
        if (reportsWrongAnswer()) {
            m_symptoms.clear();
            return;
        }
        constexpr int leastStepsToJudge = 10;
        const RunOutcome& own = m_examination.own();
        if (own.isUnfinished() && own.steps < leastStepsToJudge) {
            m_symptoms.clear();
            return;
        }
        if (isInTrouble()) {
            m_examination.runOn();
        }
        if (isInTrouble()) {
            seekCause();
        } else if (!m_symptoms.empty()) {
            warnOfLuck();
        } else if (!own.isCycle && own.neededSteps >= stepsToQuestionSettings) {
            questionSettings();
        }
    }
    [[nodiscard]] bool isInTrouble() const
    {
        return std::isinf(m_examination.own().neededSteps) ||
               isSlowRun(m_examination.own(), m_examination.history());
    }

    [[nodiscard]] bool hasFound(const std::string& kind) const
    {
        return std::ranges::any_of(m_found, [&](const Diagnosis& one) { return one.finding.kind == kind; });
    }

    /// Whether the run has converged or not, its answer may then be noise.
    [[nodiscard]] std::string doubtFromDigits()
    {
        std::string doubt;
        if (m_examination.settings().text("problem") == "file") {
            std::ignore = m_examination.within(shareForCauses,
                                               [&] { doubt = m_examination.portrait().doubtFromDigits(); });
        }
        return doubt;
    }

    /// A guest may call a run converged that cannot have, and whatever else it then does wrong follows from
    /// that.
    bool findsNoSolutionForGuest()
    {
        constexpr double plainlyUnsolved = 1e-3;
        Judgement verdict;
        if (!m_examination.setup().experiment.followsGuest() ||
            m_examination.history().status == Status::Running ||
            m_examination.own().residual < plainlyUnsolved ||
            m_examination.symptom("guest-failure") != nullptr ||
            !m_examination.within(
                shareForCauses, [&] { verdict = suspectInconsistency(m_examination); }) ||
            !verdict || verdict->effect == Effect::None) {
            return false;
        }
        report(*verdict);
        return true;
    }

    void dropSymptoms(const std::string& kind)
    {
        std::erase_if(m_symptoms, [&](const Finding& symptom) { return symptom.kind == kind; });
    }

    void publish() const
    {
        if (m_onProgress) {
            m_onProgress(m_found);
        }
    }

    void report(const Suspicion& suspicion)
    {
        dropSymptoms(suspicion.diagnosis.finding.kind);
        std::ranges::for_each(suspicion.replaces, [&](const std::string& kind) { dropSymptoms(kind); });
        m_found.push_back(suspicion.diagnosis);
        publish();
        const std::string& kind = suspicion.diagnosis.finding.kind;
        // No other solver gets round these without the remedy.
        const bool needsRemedy =
            kind == "inconsistent" || kind == "round-off-floor" || kind == "false-convergence";
        if (!needsRemedy || !suspicion.remedies.empty()) {
            m_examination.prescribe(m_found.back(), suspicion.remedies,
                                    {.alongside = needsRemedy ? suspicion.remedies.front() : "",
                                     .mustFinish = kind == "false-convergence"});
        }
        if (kind == "inconsistent") {
            m_symptoms.clear();
        }
        // A cause may be best mended where it acts.
        if (Diagnosis& last = m_found.back();
            m_found.front().stepsWithFix &&
            last.stepsWithFix.value_or(INT_MAX) > convincingGain * *m_found.front().stepsWithFix) {
            last.fix = m_found.front().fix;
            last.stepsWithFix = m_found.front().stepsWithFix;
            last.stepsTried = m_found.front().stepsTried;
        }
        publish();
    }

    bool reportsWrongAnswer()
    {
        const History& history = m_examination.history();
        const double reached = m_examination.own().residual;
        const double tolerance = m_examination.settings().number("stop.tolerance");
        Suspicion suspicion;
        if (!m_examination.setup().experiment.followsGuest() && history.status == Status::Converged &&
            reached > falseConvergenceFactor * tolerance) {
            suspicion.diagnosis = {
                {"false-convergence", fmt::format("The preconditioned residual met the tolerance of {}, but "
                                                  "the true relative residual is {}.",
                                                  formatNumber(tolerance), formatNumber(reached, 2))}};
            suspicion.remedies = {"stop.norm=true", "stop.norm=true krylov.side=right", "stop.norm=scaled",
                                  "stop.norm=scaled stop.tolerance=1e-12"};
        } else if (history.isFalselyConverged()) {
            suspicion.diagnosis = {*m_examination.symptom("false-convergence"), "error"};
            suspicion.remedies = stricterStoppingRules(history.rowsHideResidual);
            suspicion.remedies.emplace_back("prepare.scaling=both stop.norm=scaled");
        } else {
            return false;
        }
        m_examination.acceptAnyAnswer();
        report(suspicion);
        return true;
    }

    void questionSettings()
    {
        for (const auto test : {suspectChosenDamping, suspectChosenSetting}) {
            Judgement verdict;
            if (m_examination.within(shareForCauses, [&] { verdict = test(m_examination); }) && verdict &&
                verdict->effect == Effect::Cures && m_examination.own().isCredible &&
                convincingGain * verdict->steps <= m_examination.own().neededSteps) {
                report(*verdict);
                return;
            }
        }
    }

    /// CG and MINRES may converge although the run has shown that what they assume does not hold.
    void warnOfLuck()
    {
        m_examination.acceptAnyAnswer();
        for (const auto test :
             {suspectSaddlePoint, suspectIndefinitenessUnderCg, suspectAssumptionOfKrylov}) {
            Judgement verdict;
            if (m_examination.within(shareForCauses, [&] { verdict = test(m_examination); }) && verdict &&
                verdict->effect != Effect::None) {
                verdict->diagnosis.finding.message += " The run has got by, but that cannot be relied on.";
                report(*verdict);
                return;
            }
        }
    }

    void seekCause()
    {
        Suspicion likeliest;
        Diagnosis account;
        for (const Suspect& suspect : suspects) {
            if (!suspect.arises(m_examination)) {
                continue;
            }
            Judgement verdict;
            const int unmade = m_examination.unmadeExperiments();
            const bool isComplete =
                m_examination.within(shareForCauses, [&] { verdict = suspect.test(m_examination); });
            if (verdict && verdict->effect >= Effect::Helps && suspect.isMechanism) {
                if (!hasFound(verdict->diagnosis.finding.kind)) {
                    report(*verdict);
                }
            } else if (verdict && verdict->effect == Effect::Cures) {
                likeliest = *verdict;
                break;
            } else if (verdict && verdict->effect != Effect::None) {
                // A later suspect must do clearly more than an earlier one.
                likeliest = std::pair(verdict->effect, -2 * verdict->steps) >
                                    std::pair(likeliest.effect, -likeliest.steps)
                                ? *verdict
                                : likeliest;
            } else if (verdict || !isComplete) {
                const bool wasMade = verdict && isComplete && m_examination.unmadeExperiments() == unmade;
                note(suspect.name, wasMade ? verdict->finality : Suspicion::Finality::Unexamined, account);
            }
        }
        const bool isTold =
            !m_found.empty() && m_found.front().finding.kind == likeliest.diagnosis.finding.kind;
        if (likeliest.effect != Effect::None && !isTold) {
            report(likeliest);
        } else if (m_found.empty() && m_floor) {
            reportFloor(*m_floor);
        } else if (m_found.empty()) {
            reportWithoutCause(account);
        }
        dropSymptoms("round-off-floor");
    }

    /// No experiment can have met the tolerance, so none has ruled anything out.
    void reportFloor(double floor)
    {
        report({{{"round-off-floor",
                  fmt::format(
                      "Rounding errors leave a relative residual of {} even at the solution, so no solver "
                      "can meet the tolerance, and other causes cannot be tested. The matrix is too "
                      "ill-conditioned, or its rows differ too much in size, for this norm.",
                      formatNumber(floor, 2))}},
                Effect::Cures,
                0,
                {"stop.norm=scaled", "stop.norm=scaled stop.tolerance=1e-12"}});
    }

    /// A suspect that is asked twice keeps the less final answer.
    static void note(const std::string& name, Suspicion::Finality finality, Diagnosis& account)
    {
        const std::array lists = {&account.ruledOut, &account.unconfirmed, &account.unexamined};
        auto place = static_cast<std::size_t>(finality);
        for (std::size_t k = 0; k < lists.size(); ++k) {
            place = std::erase(*lists.at(k), name) > 0 ? std::max(place, k) : place;
        }
        lists.at(place)->push_back(name);
    }

    /// Under a Krylov method whose assumption fails, no other change can cure the run, so none rules anything
    /// out.
    void allowForBrokenAssumption(Diagnosis& account) const
    {
        if (m_examination.setup().failure ||
            (account.finding.kind != "not-symmetric" && account.finding.kind != "indefinite")) {
            return;
        }
        if (std::ranges::count(account.unconfirmed, assumptionsOfKrylov) > 0) {
            account.experiment =
                "Another Krylov method alone does not mend the run, so there is a second fault. "
                "With krylov=gmres the doctor can look for it.";
        }
        account.ruledOut.clear();
        account.unconfirmed.clear();
        account.unexamined.clear();
    }

    void reportWithoutCause(Diagnosis diagnosis)
    {
        const RunOutcome& own = m_examination.own();
        const bool isOnlySlow = std::isfinite(own.neededSteps);
        dropSymptoms("round-off-floor");
        const Remedies remedies = {m_examination.matrix().isSymmetric() ? "krylov=cg" : "krylov=bicgstab",
                                   "krylov=gmres", "method.level=2", "method.fill=10"};
        m_examination.prescribe(diagnosis, remedies, {.leastSaving = own.isCredible ? manyTimes : 1});
        if (!m_symptoms.empty()) {
            diagnosis.finding = m_symptoms.front();
            m_symptoms.erase(m_symptoms.begin());
            allowForBrokenAssumption(diagnosis);
        } else if (isOnlySlow && !diagnosis.fix.empty()) {
            diagnosis.finding = {"slow", "No fault was confirmed, but this solver is slow for this matrix."};
            diagnosis.experiment =
                !m_examination.history().countsWork
                    ? "Another takes a fifth of the steps or fewer; the guest's work is not counted."
                    : fmt::format(
                          "Another takes {}{} times less work, with its set-up.",
                          own.isCredible ? "" : "roughly ",
                          formatNumber(roundedTo(m_examination.lastSaving(), own.isCredible ? 2 : 1)));
        } else {
            diagnosis.finding = {"unexplained",
                                 isOnlySlow
                                     ? "The run is slow, and no experiment has confirmed a cause."
                                     : "The run does not converge, and no experiment has confirmed a cause."};
        }
        constexpr int stepsWorthAnAccount = 1000;
        if (!own.hasConverged() || own.steps >= stepsWorthAnAccount ||
            diagnosis.finding.kind != "unexplained") {
            m_found.push_back(diagnosis);
        }
    }

    Examination m_examination;
    /// What the run noted and no diagnosis has replaced.
    std::vector<Finding> m_symptoms;
    std::vector<Diagnosis> m_found;
    std::function<void(const std::vector<Diagnosis>&)> m_onProgress;
    std::optional<double> m_floor;
};

} // namespace

bool looksSlow(const Setup& setup, const History& history)
{
    const int leastSteps = setup.anatomy.hasCoarseLevels() ? 20 : 100;
    return history.iterations() >= leastSteps &&
           outcomeOf(setup, history).neededSteps > 3 * history.iterations();
}

std::vector<Diagnosis> diagnose(const Setup& setup, const History& history,
                                const std::function<void(const std::vector<Diagnosis>&)>& onProgress)
{
    // No experiment can cure a run whose tolerance cannot be met. So one that has stopped far short of the
    // floor is examined at a tolerance that can.
    const std::optional<double> floor = floorAboveTolerance(setup, history);
    const std::optional<Assignment> tolerance = floor ? toleranceAbove(*floor) : std::nullopt;
    const double least = std::ranges::min(history.steps, {}, &Measurement::residual).residual;
    if (!floor || !tolerance || least <= 100 * *floor * history.reference) {
        return Doctor(setup, history, onProgress, floor).examine();
    }
    const auto withTolerance = [&](std::vector<Diagnosis> diagnoses) {
        for (Diagnosis& diagnosis : diagnoses) {
            if (!diagnosis.fix.empty() &&
                std::ranges::count(diagnosis.fix, tolerance->key, &Assignment::key) == 0) {
                diagnosis.fix.push_back(*tolerance);
            }
        }
        if (!diagnoses.empty()) {
            diagnoses.push_back(
                {{"round-off-floor",
                  fmt::format("Rounding errors leave a relative residual of {} even at the solution, which "
                              "is above the tolerance. The experiments used {}.",
                              formatNumber(*floor, 2), tolerance->toWord())}});
        }
        return diagnoses;
    };
    Setup attainable = setup;
    attainable.experiment = setup.experiment.with(Assignments{*tolerance});
    const auto publish = [&](const std::vector<Diagnosis>& found) {
        if (onProgress) {
            onProgress(withTolerance(found));
        }
    };
    return withTolerance(Doctor(attainable, history, publish).examine());
}

} // namespace solverscope
