#include "app/cli/commands.h"
#include "solvers/io/json.h"
#include "solvers/platform/text.h"
#include "workbench/doctor/race.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

std::string rankingAsJson(const Ranking& ranking)
{
    Json list = Json::array();
    for (const Contender& contender : ranking) {
        Json settings = Json::array();
        for (const Assignment& setting : contender.settings()) {
            settings.push_back(setting.toWord());
        }
        const RunOutcome& outcome = contender.outcome;
        list.push_back({{"title", contender.title()},
                        {"status", outcome.status},
                        {"iterations", outcome.steps},
                        {"seconds", outcome.seconds},
                        {"memory_bytes", outcome.bytes > 0 ? Json(outcome.bytes) : Json()},
                        {"cost", outcome.hasConverged() ? Json(outcome.cost()) : Json()},
                        {"relative_residual", outcome.residual},
                        {"direct", contender.isDirect},
                        {"settings", settings}});
    }
    return printable({{"ranking", list}});
}

std::string rankingAsText(const Ranking& ranking)
{
    std::string text = fmt::format("{:<18}{:>7}{:>10}{:>10}{:>10}  set-up\n", "status", "steps", "seconds",
                                   "memory", "residual");
    for (const Contender& one : ranking) {
        const RunOutcome& outcome = one.outcome;
        text += fmt::format("{:<18}{:>7}{:>10.4f}{:>10}{:>10.1e}  {}\n", outcome.status, outcome.steps,
                            outcome.seconds, outcome.bytes > 0 ? formatBytes(outcome.bytes) : "",
                            outcome.residual, one.title());
    }
    if (ranking.empty() || !ranking.front().outcome.hasConverged()) {
        const std::string reason = whyNoneConverged(ranking);
        return text + "\nNone converged. " + (reason.empty() ? "'solverscope run' may say why." : reason) +
               "\n";
    }
    text += "\nThe order is by counted work, which is the same on every run.\n";
    const auto iterative = std::ranges::find(ranking, false, &Contender::isDirect);
    if (ranking.front().isDirect && iterative != ranking.end() && iterative->outcome.hasConverged()) {
        text += "The best iterative one: " + toWords(iterative->settings()) + "\n";
    }
    return text + "\nsolverscope run " + toWords(ranking.front().settings()) + "\n";
}

int printRanking(const Arguments& arguments)
{
    const Ranking ranking =
        raceSolvers(arguments.document().experiment,
                    arguments.number("--seconds", {0.01, 1e6}).value_or(usualRaceSeconds));
    print(arguments.has("--json") ? rankingAsJson(ranking) : rankingAsText(ranking));
    return !ranking.empty() && ranking.front().outcome.hasConverged() ? Success : NotConverged;
}

} // namespace

Command suggestCommand()
{
    return {"suggest",
            "[FILE] [KEY=VALUE ...]",
            "Races solvers and ranks them.",
            {{{"--seconds", "S", "The time for all of them."}}, jsonOption()},
            printRanking};
}

} // namespace solverscope
