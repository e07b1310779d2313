#include "app/cli/commands.h"
#include "solvers/io/json.h"
#include "workbench/doctor/race.h"

#include <fmt/format.h>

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
        list.push_back({{"title", contender.title},
                        {"status", contender.status},
                        {"iterations", contender.iterations},
                        {"seconds", contender.seconds},
                        {"relative_residual", contender.residual},
                        {"settings", settings}});
    }
    return printable({{"ranking", list}});
}

std::string rankingAsText(const Ranking& ranking)
{
    std::string text =
        fmt::format("{:<18}{:>7}{:>10}{:>10}  set-up\n", "status", "steps", "seconds", "residual");
    for (const Contender& one : ranking) {
        text += fmt::format("{:<18}{:>7}{:>10.4f}{:>10.1e}  {}\n", one.status, one.iterations, one.seconds,
                            one.residual, one.title);
    }
    return text;
}

int printRanking(const Arguments& arguments)
{
    const Ranking ranking =
        raceSolvers(arguments.document().experiment,
                    arguments.number("--seconds", {0.01, 1e6}).value_or(usualRaceSeconds));
    const bool hasWinner = !ranking.empty() && ranking.front().status == "converged";
    print(arguments.has("--json")
              ? rankingAsJson(ranking)
              : rankingAsText(ranking) +
                    (hasWinner ? "\nsolverscope run " + toWords(ranking.front().settings()) + "\n"
                               : "\nNone converged. 'solverscope run' may say why.\n"));
    return hasWinner ? Success : NotConverged;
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
