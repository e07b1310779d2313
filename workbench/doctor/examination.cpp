#include "workbench/doctor/examination.h"

#include "solvers/guest/guest.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/line_up.h"
#include "workbench/documents/document.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// No single experiment takes more than this share of the time.
constexpr double longestShare = 0.35;

DirectBudget budgetOfPortrait(double seconds)
{
    // It takes up to three factorisations, which cannot be interrupted.
    const DirectBudget allowed = directBudgetFor(seconds / 6);
    return {std::min(allowed.flops, portraitBudget.flops),
            std::min(allowed.nonZeros, portraitBudget.nonZeros)};
}

Effect effectOf(const RunOutcome& changed, const RunOutcome& own)
{
    // A rate that was only projected must also be seen to be beaten.
    const bool isAhead = !own.isUnfinished() || own.isCredible || changed.leads(own) ||
                         (changed.hasConverged() && changed.steps <= own.steps);
    if (changed.isCredible && 2 * changed.neededSteps <= own.neededSteps && isAhead) {
        const bool isTenfold =
            std::isfinite(own.neededSteps) && own.isCredible && 10 * changed.neededSteps <= own.neededSteps;
        return !changed.isSlow() || (isTenfold && !changed.isCycle) ? Effect::Cures : Effect::Helps;
    }
    // It may end at the round-off floor, far below where the run got.
    if (!own.hasConverged() && changed.status == "stalled" &&
        changed.progress.back() <= 1e-4 * own.progress.back()) {
        return Effect::Advances;
    }
    // Any iteration gains a little before it diverges.
    const bool isOnItsWay = changed.isUnfinished() && std::isfinite(changed.neededSteps) &&
                            2 * changed.neededSteps <= own.neededSteps;
    const bool hasGotSomewhere =
        own.isUnfinished() || own.status == "stalled" || changed.progress.back() < 1e-3;
    return !own.hasConverged() && isOnItsWay && hasGotSomewhere &&
                   changed.progress.back() <= 0.1 * own.progress[std::min(own.steps, changed.steps)]
               ? Effect::Advances
               : Effect::None;
}

bool doesMore(const Attempt& one, const Attempt& other)
{
    return std::tuple(one.effect, one.applies, -one.outcome.neededSteps) >
           std::tuple(other.effect, other.applies, -other.outcome.neededSteps);
}

/// A guest's own iteration and its B have no settings. So a change is tried under the nearest built-in Krylov
/// method and, if it is one to a cycle, on the guest's levels.
std::string adaptedToGuest(const Setup& setup, const std::string& words)
{
    const GuestSolve* solve = setup.problem->guest.get();
    if (solve == nullptr || setup.experiment.settings().text("method") != "guest") {
        return words;
    }
    const std::string spaced = " " + words;
    const bool changesCycle =
        holds(spaced, " method.") && !holds(spaced, " method=") && setup.anatomy.hasCoarseLevels();
    return (!changesCycle                        ? ""
            : holds(spaced, " method.smoother=") ? "method=guest-levels "
                                                 : "method=guest-levels method.smoother=guest ") +
           words +
           (setup.experiment.followsGuest() && !holds(spaced, " krylov=")
                ? " krylov=" + solve->builtInKrylov()
                : "");
}

} // namespace

Examination::Examination(const Setup& setup, const History& history)
    : m_setup(&setup), m_history(&history), m_seconds(doctorSeconds(settings(), matrix().nonZeros())),
      m_portrait(setup.problem->matrix, budgetOfPortrait(m_seconds)), m_own(outcomeOf(setup, history))
{
}

const Finding* Examination::symptom(const std::string& kind) const
{
    const auto found = std::ranges::find(m_history->findings, kind, &Finding::kind);
    return found == m_history->findings.end() ? nullptr : &*found;
}

void Examination::runOn()
{
    constexpr int mostSteps = 1000;
    const double seconds = m_seconds / 10;
    if (!m_own.isUnfinished() || m_own.isCredible || m_setup->experiment.followsGuest() ||
        2 * m_own.steps > mostSteps || 2 * m_own.seconds > seconds) {
        return;
    }
    const RunOutcome further = runTrial(m_setup->experiment, *m_setup,
                                        {.steps = mostSteps, .patience = INFINITY, .seconds = seconds});
    m_own = further.steps > m_own.steps && further.status != "false-convergence" ? further : m_own;
}

bool Examination::within(double share, const std::function<void()>& work)
{
    const double seconds = share * m_seconds - m_clock.seconds();
    TimeLimit limit(seconds);
    return seconds > 0 && limit.completes(work);
}

bool Examination::mayFactorise() const
{
    return isDirectSolveWithin(directBudgetFor(std::min(secondsLeft(), longestShare * m_seconds)), matrix());
}

const std::optional<Blame>& Examination::blame() const
{
    return m_blame.get([&]() -> std::optional<Blame> {
        try {
            return m_setup->method && m_own.isCycle ? std::optional(assignBlame(*m_setup)) : std::nullopt;
        } catch (const Breakdown&) {
            return std::nullopt;
        }
    });
}

Attempt Examination::judged(const Experiment& experiment, const Setup& assembled)
{
    const bool isPlain = experiment.settings().text("krylov") == "none";
    const TrialBudget budget{.steps = std::min(isPlain ? 30'000 : 3000.0, m_own.neededSteps / 2),
                             .patience = std::max(1e8, 1500.0 * static_cast<double>(matrix().nonZeros())),
                             .seconds = std::min(secondsLeft(), longestShare * m_seconds),
                             .settlesForRate = true};
    Attempt attempt;
    try {
        attempt.outcome = runTrial(experiment, assembled, budget);
    } catch (const InputError&) {
        m_unmade += m_setup->experiment.runsGuestCode() ? 1 : 0;
        return {.applies = false};
    }
    attempt.effect = effectOf(attempt.outcome, m_own);
    attempt.gain = attempt.helps() ? m_own.neededSteps / attempt.outcome.neededSteps : 0;
    m_unmade += attempt.outcome.ranOutOfTime && attempt.effect == Effect::None ? 1 : 0;
    return attempt;
}

Attempt Examination::attempt(const std::string& change)
{
    const std::string words = adaptedToGuest(*m_setup, change);
    try {
        const Experiment changed = m_setup->experiment.with(words);
        const std::string key = toWords(changed.changesFromDefault());
        if (changed == m_setup->experiment) {
            return {.applies = false};
        }
        Attempt attempt =
            m_attempts.contains(key) ? m_attempts.at(key) : m_attempts[key] = judged(changed, *m_setup);
        attempt.words = words;
        return attempt;
    } catch (const InputError&) {
        m_unmade += settings().text("method") == "guest" ? 1 : 0;
        return {.applies = false};
    }
}

Attempt Examination::attemptOn(SparsePtr altered, const std::optional<Vector>& rhs)
{
    const Problem& original = *m_setup->problem;
    SystemStructure structure = matrix().structure();
    structure.nullSpace.reset();
    Problem problem{.title = original.title,
                    .matrix = std::make_shared<Operator>(std::move(altered), std::move(structure)),
                    .rhs = rhs.value_or(original.rhs),
                    .mass = original.mass};
    if (original.solution && !rhs) {
        problem.matrix->apply(*original.solution, problem.rhs);
    }
    const NullSpace& nullSpace = problem.matrix->nullSpace();
    nullSpace.left.value_or(nullSpace.right).removeFrom(problem.rhs);
    return judged(m_setup->experiment,
                  Setup{m_setup->experiment, std::make_shared<const Problem>(std::move(problem))});
}

Attempt Examination::bestOf(const Remedies& remedies)
{
    Attempt best{.applies = false};
    for (const std::string& words : remedies) {
        const Attempt next = attempt(words);
        best = doesMore(next, best) ? next : best;
        if (best.effect == Effect::Cures) {
            break;
        }
    }
    return best;
}

Attempt Examination::strongestOf(const Remedies& remedies)
{
    Attempt best{.applies = false};
    for (const std::string& words : remedies) {
        const Attempt next = attempt(words);
        best = doesMore(next, best) ? next : best;
    }
    return best;
}

std::string Examination::account(const std::string& change, const Attempt& attempt) const
{
    const RunOutcome& outcome = attempt.outcome;
    if (attempt.effect == Effect::Advances) {
        return fmt::format("With {}, {} leave {} of the residual, not {}.", change,
                           formatCount(outcome.steps, "step"), formatNumber(outcome.progress.back(), 2),
                           formatNumber(m_own.progress[std::min(m_own.steps, outcome.steps)], 2));
    }
    if (std::isinf(m_own.neededSteps) || !m_own.isCredible) {
        return fmt::format("With {}, it converges in {}.", change, outcome.describeSteps());
    }
    const std::string own = m_own.describeSteps();
    return fmt::format("With {}, it takes {}, not {}.", change, outcome.describeSteps(),
                       own.substr(0, own.rfind(' ')));
}

Attempt Examination::attemptRightAnswer(const std::string& words)
{
    Attempt tried = attempt(words);
    for (const std::string& rule : stricterStoppingRules(tried.outcome.rowsHideResidual)) {
        if (tried.outcome.status == "false-convergence" && !holds(words, "stop.")) {
            tried = attempt(words + " " + rule);
        }
    }
    return tried;
}

Remedies Examination::otherSolvers(const std::string& alongside) const
{
    // Each stands by itself, so it takes back what the user has set for another.
    Assignments resets;
    for (const Field& field : m_setup->experiment.fields()) {
        if ((isWithin(field.key, "prepare") || field.key == "structure") &&
            field.value != field.parameter.defaultValue) {
            resets.push_back({field.key, toText(field.parameter.defaultValue)});
        }
    }
    std::vector<Candidate> lineUp = lineUpFor(*m_setup->problem, m_portrait);
    if (!m_own.hasConverged() && mayFactorise()) {
        lineUp.push_back({directSolverWords});
    }
    Remedies remedies;
    for (const Candidate& candidate : lineUp) {
        try {
            Assignments words = parseAssignments(candidate.words);
            const Experiment alone = Experiment().with(words);
            for (const Assignment& reset : resets) {
                if (std::ranges::count(words, reset.key, &Assignment::key) == 0) {
                    words.push_back(reset);
                }
            }
            const Experiment changed = m_setup->experiment.with(words);
            for (const Field& field : changed.fields()) {
                const Field* usual = alone.find(field.key);
                if (isWithin(field.key, "method") && usual != nullptr &&
                    field.value != field.parameter.defaultValue && field.value != usual->value) {
                    words.push_back({field.key, toText(usual->value)});
                }
            }
            remedies.push_back(alongside + " " + toWords(words));
        } catch (const InputError&) {
            remedies.push_back(alongside + " " + candidate.words); // It sets the problem too.
        }
    }
    return remedies;
}

void Examination::choose(const Remedies& remedies, double leastSaving, std::optional<Attempt>& chosen)
{
    for (const std::string& words : remedies) {
        const Attempt tried = attemptRightAnswer(words);
        // On a small problem any set-up outweighs the solve, and takes no time that matters.
        constexpr double negligibleCost = 5e7;
        const double cost =
            tried.outcome.solveCost() +
            (leastSaving > 1 || tried.outcome.setupCost > negligibleCost ? tried.outcome.setupCost : 0);
        const bool isBetter =
            !chosen || tried.effect == Effect::Cures || 1.5 * tried.outcome.cost() < chosen->outcome.cost();
        const bool saves = m_history->countsWork
                               ? leastSaving * cost <= m_own.cost()
                               : leastSaving * tried.outcome.neededSteps <= m_own.neededSteps;
        if (tried.helps() && saves && isBetter && !tried.outcome.breaksAssumption) {
            chosen = tried;
        }
        if (chosen && (chosen->effect == Effect::Cures || leastSaving > 1)) {
            return;
        }
    }
}

void Examination::prescribe(Diagnosis& diagnosis, const Remedies& remedies, const Terms& terms)
{
    std::optional<Attempt> chosen;
    choose(remedies, terms.leastSaving, chosen);
    if (!chosen) {
        std::ignore = within(1, [&] { choose(otherSolvers(terms.alongside), terms.leastSaving, chosen); });
        if (chosen && terms.mustFinish && !chosen->outcome.hasConverged()) {
            return;
        }
    }
    if (!chosen) {
        return;
    }
    const RunOutcome& outcome = chosen->outcome;
    Assignments words = parseAssignments(chosen->words);
    if (const double steps = outcome.neededSteps * (outcome.hasConverged() ? 1 : 2);
        steps > settings().number("stop.iterations")) {
        words.push_back({"stop.iterations", formatExact(roundedTo(1.6 * steps, 1))});
    }
    diagnosis.fix = appendable(m_setup->experiment, words);
    diagnosis.stepsWithFix = static_cast<int>(outcome.neededSteps);
    diagnosis.stepsTried = outcome.hasConverged() ? std::nullopt : std::optional(outcome.steps);
    m_lastSaving = m_own.cost() / outcome.cost();
}

} // namespace solverscope
