#include "workbench/documents/guest_document.h"

#include "solvers/guest/guest.h"
#include "solvers/platform/text.h"

#include <ranges>

namespace solverscope {
namespace {

/// Empty if they do not name the key.
std::string valueGivenTo(const std::string& key, const Assignments& assignments)
{
    for (const Assignment& one : assignments | std::views::reverse) {
        if (const std::string own = lowerCase(trimmed(one.key)); own == key || own == key + ".type") {
            return lowerCase(trimmed(one.value));
        }
    }
    return {};
}

/// The method that makes the most of what the guest offers; empty if it offers nothing.
std::string methodFor(const GuestSolve& solve)
{
    const bool smooths = solve.offers("smoother") || solve.offers("levels");
    if (solve.offers("preconditioner") || solve.iterates()) {
        return "guest";
    }
    if (solve.system->levels.size() > 1) {
        return "guest-levels";
    }
    return !smooths ? "" : solve.system->levels.empty() ? "multigrid" : "amg";
}

} // namespace

Document documentOfGuest(const std::string& path, const Assignments& changes)
{
    const std::string asked = valueGivenTo("problem.solve", changes);
    const int number = Experiment("problem=guest")
                           .with(Assignments{{"problem.solve", asked.empty() ? "1" : asked}})
                           .settings()
                           .integer("problem.solve");
    const GuestSolve solve = guestAt(path)->solve(number);
    const std::string named = valueGivenTo("method", changes);
    const std::string method = named.empty() ? methodFor(solve) : named;
    const std::string problem = valueGivenTo("problem", changes);
    const bool isOwnProblem = !solve.system->levels.empty() && (problem.empty() || problem == "guest");

    Assignments all;
    if (isOwnProblem) {
        all = {{"problem", "guest"}, {"problem.path", path}, {"start", "guest"}, {"method", "ilu"}};
    }
    if (!method.empty()) {
        all.push_back({"method", method});
    }
    if ((solve.offers("smoother") || solve.offers("levels")) && solve.guest->isLive() &&
        (named.empty() || !solve.iterates()) && Experiment().with(all).find("method.smoother") != nullptr) {
        all.push_back({"method.smoother", "guest"});
    }
    if (isOwnProblem && valueGivenTo("krylov", changes).empty() && (solve.iterates() || method.empty())) {
        all.push_back({"krylov", method == "guest" ? "guest" : solve.builtInKrylov()});
    }
    if (const std::optional<double> tolerance = solve.tolerance()) {
        all.push_back({"stop.tolerance", formatExact(*tolerance)});
    }
    all.insert(all.end(), changes.begin(), changes.end());
    return isOwnProblem ? Document().with(all) : withSuitableSolver({}, all);
}

Assignments companionsForGuest(const Experiment& experiment, const Assignments& assignments)
{
    const Settings& before = experiment.settings();
    const auto turnsAway = [&](const std::string& key) {
        const std::string value = valueGivenTo(key, assignments);
        return before.text(key) == "guest" && !value.empty() && value != "guest";
    };
    Assignments companions;
    if (turnsAway("problem")) {
        for (const std::string key : {"method", "krylov", "start"}) {
            if (before.text(key).starts_with("guest")) {
                companions.push_back({key, Experiment().settings().text(key)});
            }
        }
    } else if (experiment.followsGuest() && (turnsAway("method") || turnsAway("start"))) {
        companions = {{"krylov", "gmres"}};
    } else if (!experiment.followsGuest() && before.text("problem") == "guest" &&
               valueGivenTo("krylov", assignments) == "guest") {
        companions = {{"method", "guest"}, {"krylov", "guest"}, {"start", "guest"}};
    }
    return companions;
}

} // namespace solverscope
