#include "workbench/doctor/race.h"

#include "solvers/experiment/run.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/stopwatch.h"
#include "solvers/platform/time_limit.h"
#include "workbench/doctor/doctor.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// The likeliest winners come first, since a winner shortens the time that the others get.
std::vector<std::string> lineUpFor(const Problem& problem)
{
    const Operator& a = *problem.matrix;
    const bool hasFullDiagonal = (Vector(a.sparse().diagonal()).array() != 0).all();
    std::vector<std::string> lineUp;
    if (problem.ownLevels) {
        lineUp.emplace_back("method=p-multigrid krylov=bicgstab");
    }
    if (!a.structure().constraints.empty()) {
        lineUp.insert(lineUp.end(),
                      {"method=field-split krylov=gmres krylov.restart=100",
                       "method=field-split method.schur=product krylov=gmres krylov.restart=100"});
    }
    if (a.isComplex()) {
        lineUp.emplace_back(
            a.grid() != nullptr
                ? "method=shifted-laplacian krylov=gmres krylov.restart=300"
                : "method=shifted-laplacian method.solver=amg krylov=gmres krylov.restart=300");
    }
    if (a.unknownsPerNode() > 1 && a.structure().constraints.empty()) {
        lineUp.emplace_back(a.isSymmetric() ? "krylov=cg method=amg method.coarsening=aggregation"
                                            : "method=ilu method.blocks=on krylov=gmres");
    }
    if (hasFullDiagonal && a.isSymmetric()) {
        for (const char* method :
             {"amg", "ic", "amg method.coarsening=aggregation", "ic method.level=2", "jacobi"}) {
            if (const std::string words = std::string("krylov=cg method=") + method;
                std::ranges::count(lineUp, words) == 0) {
                lineUp.push_back(words);
            }
        }
    }
    if (hasFullDiagonal && a.grid() != nullptr) {
        lineUp.insert(lineUp.end(), {"method=multigrid krylov=bicgstab", "method=mgd9v krylov=bicgstab"});
    }
    if (hasFullDiagonal) {
        lineUp.insert(lineUp.end(), {"method=ilu krylov=bicgstab", "method=amg krylov=gmres",
                                     "method=ilu krylov=gmres", "method=ilut krylov=bicgstab",
                                     "method=ilut krylov=gmres prepare.scaling=both prepare.shift=0.01"});
    }
    for (const char* method : {"ilu", "ilut method.ordering=rcm", "ilut method.fill=10 method.ordering=amd",
                               "ilut method.fill=40 method.tolerance=1e-8 method.ordering=amd"}) {
        lineUp.push_back(std::string("prepare.matching=true krylov=gmres krylov.restart=100 method=") +
                         method);
    }
    if (hasFullDiagonal && !a.isSymmetric()) {
        lineUp.emplace_back("method=amg method.coarsening=air krylov=gmres");
    }
    lineUp.emplace_back("method=none krylov=gmres krylov.restart=300 prepare.scaling=both");
    return lineUp;
}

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

/// Empty if the set-up does not apply to this problem.
std::optional<Contender> timedRun(const Experiment& experiment, const Setup& assembled, double seconds)
{
    Contender contender{experiment, Setup{experiment}.solverTitle(), "timeout"};
    TimeLimit limit(seconds);
    const auto solveIt = [&] {
        Run run(setUp(experiment, &assembled, instantBudget));
        contender.title = run.setup()->solverTitle();
        const History& history = run.history();
        for (bool goesOn = true; goesOn; run.step()) {
            goesOn = !run.hasEnded();
            contender.iterations = history.iterations();
            contender.residual = history.relativeResidual(history.iterations());
        }
        contender.status = history.verdict();
        if (history.isFalselyConverged()) {
            contender.stricterRules = remediesForWrongAnswer(history);
            contender.stricterRules.pop_back();
        }
    };
    try {
        std::ignore = limit.completes(solveIt);
    } catch (const InputError&) {
        return std::nullopt;
    }
    contender.seconds = limit.elapsed();
    return contender;
}

/// A wrong answer does not count, so the set-up runs again under stricter stopping rules.
std::optional<Contender> runToRightAnswer(const Experiment& experiment, const Setup& assembled,
                                          double seconds)
{
    const Stopwatch clock;
    std::optional<Contender> first = timedRun(experiment, assembled, seconds);
    for (const std::string& rule : first ? first->stricterRules : std::vector<std::string>()) {
        std::optional<Contender> next = timedRun(experiment.with(rule), assembled, seconds - clock.seconds());
        if (next && next->status == "converged") {
            return next;
        }
        if (!next || next->stricterRules.empty()) {
            break;
        }
    }
    return first;
}

std::pair<bool, double> rankOf(const Contender& contender)
{
    const bool failed = contender.status != "converged";
    return {failed, failed ? std::fmin(contender.residual, 1e300) : contender.seconds};
}

} // namespace

Assignments Contender::settings() const
{
    Assignments words = experiment.changesFromDefault();
    // Named even if it is the default, since a matrix file brings a default of its own.
    if (std::ranges::count(words, "method", &Assignment::key) == 0) {
        words.push_back({"method", experiment.settings().text("method")});
    }
    return words;
}

Ranking raceSolvers(const Experiment& experiment, double seconds,
                    const std::function<void(const Ranking&)>& onProgress)
{
    const Experiment base = problemOf(experiment);
    const SetupPtr assembled = setUp(base.with("method=none"), nullptr, instantBudget);
    const std::vector<std::string> lineUp = lineUpFor(*assembled->problem);
    announceActivity("Trying solvers");
    const Stopwatch clock;
    Ranking ranking;
    for (std::size_t k = 0; k < lineUp.size() && clock.seconds() < seconds; ++k) {
        checkpoint(static_cast<double>(k) / static_cast<double>(lineUp.size()));
        const double left = seconds - clock.seconds();
        const bool hasWinner = !ranking.empty() && ranking.front().status == "converged";
        const double share = hasWinner
                                 ? std::min(left, 0.2 + 5 * ranking.front().seconds)
                                 : left / static_cast<double>(std::min<std::size_t>(3, lineUp.size() - k));
        if (const std::optional<Contender> contender =
                runToRightAnswer(base.with(lineUp[k]), *assembled, share)) {
            ranking.insert(std::ranges::upper_bound(ranking, rankOf(*contender), {}, rankOf), *contender);
            if (onProgress) {
                onProgress(ranking);
            }
        }
    }
    return ranking;
}

} // namespace solverscope
