#include "workbench/doctor/race.h"

#include "solvers/platform/stopwatch.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/line_up.h"
#include "workbench/study/pinned_run.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// The problem and the stopping rule of `experiment`, with every other setting at its default.
Experiment problemOf(const Experiment& experiment)
{
    Assignments kept = experiment.changesFromDefault();
    std::erase_if(kept, [](const Assignment& one) {
        return !isWithin(one.key, "problem") && one.key != "stop.tolerance" && one.key != "stop.relative" &&
               one.toWord() != "stop.norm=scaled";
    });
    return Experiment().with(kept);
}

std::pair<bool, double> rankOf(const Contender& contender)
{
    const RunOutcome& outcome = contender.outcome;
    return {!outcome.hasConverged(),
            outcome.hasConverged() ? outcome.cost() : std::fmin(outcome.residual, 1e300)};
}

/// All decisions go by counted work. The clock only ends a trial that would break the time for all.
void tellNamesakesApart(Ranking& ranking)
{
    std::map<std::string, std::vector<Contender*>> byTitle;
    for (Contender& one : ranking) {
        byTitle[one.title()].push_back(&one);
    }
    for (const auto& [title, namesakes] : byTitle) {
        std::vector<Experiment> experiments;
        std::ranges::transform(namesakes, std::back_inserter(experiments), &Contender::experiment);
        const std::vector<std::string> names = namesByDifference(experiments);
        for (std::size_t k = 0; k < names.size() && names.size() > 1; ++k) {
            namesakes[k]->distinction = names[k];
        }
    }
}

class Race {
public:
    Race(const Experiment& experiment, double seconds, std::function<void(const Ranking&)> onProgress)
        : m_base(problemOf(experiment)),
          m_assembled(setUp(m_base.with("method=none"), nullptr,
                            seconds < usualRaceSeconds / 2 ? instantBudget : briefBudget)),
          m_seconds(seconds), m_onProgress(std::move(onProgress))
    {
    }

    Ranking run()
    {
        announceActivity("Trying solvers");
        const std::vector<Candidate> lineUp =
            lineUpFor(*m_assembled->problem, Portrait(m_assembled->problem->matrix, {0, 0}));
        // The direct solver goes early, so that there is an answer if the time runs out.
        constexpr std::size_t beforeDirect = 2;
        for (std::size_t k = 0; k < lineUp.size(); ++k) {
            enter({m_base, {}}, lineUp[k], 1);
            if (k + 1 == beforeDirect) {
                enterDirect();
            }
        }
        for (const double generosity : {6.0, 40.0}) {
            retryPromising(generosity);
        }
        tuneBest();
        return ranking();
    }

private:
    struct Entry {
        Contender contender;
        Candidate candidate;
    };

    [[nodiscard]] double secondsLeft() const { return m_seconds - m_clock.seconds(); }

    [[nodiscard]] Ranking ranking() const
    {
        Ranking all;
        std::ranges::transform(m_entries, std::back_inserter(all), &Entry::contender);
        std::ranges::stable_sort(all, {}, rankOf);
        tellNamesakesApart(all);
        return all;
    }

    /// Null while none has converged.
    [[nodiscard]] const Entry* bestIterative() const
    {
        const Entry* best = nullptr;
        for (const Entry& entry : m_entries) {
            const RunOutcome& outcome = entry.contender.outcome;
            if (outcome.hasConverged() && !entry.contender.isDirect &&
                (best == nullptr || outcome.cost() < best->contender.outcome.cost())) {
                best = &entry;
            }
        }
        return best;
    }

    /// A first trial has the work of some forty steps of ILU, and goes on while it promises to finish with
    /// thirty times that.
    [[nodiscard]] TrialBudget budgetFor(double generosity) const
    {
        constexpr double rivalry = 3;
        constexpr double leastPatience = 5e7;
        const Operator& a = m_assembled->matrix();
        const double patience =
            generosity * std::max(leastPatience, 200.0 * static_cast<double>(a.nonZeros() + 8 * a.size()));
        const Entry* best = bestIterative();
        const double cost =
            std::min(30 * patience,
                     best == nullptr ? INFINITY : leastPatience + rivalry * best->contender.outcome.cost());
        return {.steps = 10'000,
                .cost = cost,
                .patience = patience,
                .setupFlops = std::min(cost, 10 * patience) / 2,
                .seconds = std::min(secondsLeft(), m_seconds / 2)};
    }

    /// A wrong answer does not count, so the set-up runs again under stricter stopping rules. False if it
    /// does not apply.
    bool runToRightAnswer(Contender& contender, double generosity) const
    {
        try {
            contender.outcome = runTrial(contender.experiment, *m_assembled, budgetFor(generosity));
            if (contender.outcome.status != "false-convergence") {
                return true;
            }
            for (const std::string& rule : stricterStoppingRules(contender.outcome.rowsHideResidual)) {
                const Experiment stricter = contender.experiment.with(rule);
                const RunOutcome outcome = runTrial(stricter, *m_assembled, budgetFor(generosity));
                if (outcome.status != "false-convergence") {
                    contender.experiment = stricter;
                    contender.outcome = outcome;
                    break;
                }
            }
            return true;
        } catch (const InputError&) {
            return false;
        }
    }

    void report() const
    {
        checkpoint(std::min(1.0, m_clock.seconds() / m_seconds));
        if (m_onProgress) {
            m_onProgress(ranking());
        }
    }

    void enter(Contender contender, const Candidate& candidate, double generosity)
    {
        try {
            contender.experiment = contender.experiment.with(candidate.words);
        } catch (const InputError&) {
            return;
        }
        const auto isSame = [&](const Entry& entry) {
            return entry.contender.experiment == contender.experiment;
        };
        // A tuned value may be the one that "auto" has chosen, or make no difference.
        const auto faresAlike = [&](const Entry& entry) {
            return !contender.tuning.empty() &&
                   entry.contender.outcome.progress == contender.outcome.progress;
        };
        if ((secondsLeft() > 0 || m_entries.empty()) && std::ranges::none_of(m_entries, isSame) &&
            runToRightAnswer(contender, generosity) && std::ranges::none_of(m_entries, faresAlike)) {
            m_entries.push_back({std::move(contender), candidate});
            report();
        }
    }

    /// A factorisation cannot be interrupted, so it starts only if its cost fits the time.
    void enterDirect()
    {
        Contender direct{m_base.with(directSolverWords), {.title = "direct solve"}, true};
        if (secondsLeft() > 0 && isDirectSolveWithin(directBudgetFor(std::min(secondsLeft(), m_seconds / 2)),
                                                     m_assembled->matrix())) {
            try {
                constexpr int refinements = 10;
                direct.outcome = runTrial(direct.experiment, *m_assembled,
                                          {.steps = refinements, .seconds = secondsLeft()});
                if (direct.outcome.isUnfinished() && direct.outcome.steps == refinements) {
                    direct.outcome.status = nameOf(Status::Stalled);
                }
            } catch (const InputError&) {
                return; // Its factors do not fit in memory.
            }
        }
        m_entries.push_back({direct, {}});
        report();
    }

    void retryPromising(double generosity)
    {
        constexpr std::size_t mostRetried = 4;
        std::vector<Entry*> unfinished;
        for (Entry& entry : m_entries) {
            if (entry.contender.outcome.isUnfinished() && !entry.contender.isDirect) {
                unfinished.push_back(&entry);
            }
        }
        // One whose set-up was cut short has shown nothing against it.
        const auto promise = [&](const Entry* entry) {
            const RunOutcome& outcome = entry->contender.outcome;
            return outcome.steps == 0 ? 10 * budgetFor(generosity).patience : outcome.cost();
        };
        std::ranges::stable_sort(unfinished, {}, promise);
        unfinished.resize(std::min(unfinished.size(), mostRetried));
        for (Entry* entry : unfinished) {
            const Entry* best = bestIterative();
            const bool couldWin = best == nullptr || promise(entry) < 2 * best->contender.outcome.cost();
            if (Contender again = entry->contender; couldWin && secondsLeft() > 0 &&
                                                    runToRightAnswer(again, generosity) &&
                                                    again.outcome.steps >= entry->contender.outcome.steps) {
                entry->contender = again;
                report();
            }
        }
    }

    void tuneBest()
    {
        if (bestIterative() == nullptr) {
            return;
        }
        const Entry best = *bestIterative();
        for (const std::string& word : best.candidate.variations) {
            enter({best.contender.experiment, {}, false, word}, {word}, 1);
        }
    }

    Experiment m_base;
    SetupPtr m_assembled;
    double m_seconds;
    std::function<void(const Ranking&)> m_onProgress;
    Stopwatch m_clock;
    std::vector<Entry> m_entries;
};

} // namespace

std::string Contender::title() const
{
    return outcome.title + (distinction.empty() ? "" : ", " + distinction) +
           (isDirect         ? " (not iterative)"
            : tuning.empty() ? ""
                             : " (tuned: " + tuning.substr(tuning.rfind('.', tuning.find('=')) + 1) + ")");
}

Assignments Contender::settings() const
{
    Assignments words = experiment.changesFromDefault();
    // Named even if it is the default, since a matrix file brings a default of its own.
    if (std::ranges::count(words, "method", &Assignment::key) == 0) {
        words.push_back({"method", experiment.settings().text("method")});
    }
    return words;
}

std::string whyNoneConverged(const Ranking& ranking)
{
    const auto floored =
        std::ranges::find_if(ranking, [](const Contender& one) { return one.outcome.isAtFloor; });
    if (floored == ranking.end() || ranking.front().outcome.hasConverged()) {
        return {};
    }
    const double best = ranking.front().outcome.residual;
    const std::optional<Assignment> tolerance = toleranceAbove(best);
    return tolerance && floored->outcome.residual <= 10 * best
               ? fmt::format("The best stall at {}, the level of rounding errors. Try again with {}.",
                             formatNumber(best, 2), tolerance->toWord())
               : "";
}

Ranking raceSolvers(const Experiment& experiment, double seconds,
                    const std::function<void(const Ranking&)>& onProgress)
{
    return Race(experiment, seconds, onProgress).run();
}

} // namespace solverscope
