#include "solvers/guest/guest.h"
#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "solvers/problems/file.h"

#include <fmt/format.h>

#include <algorithm>
#include <ranges>

namespace solverscope {
namespace {

std::optional<Variable> asVariable(const DenseMatrix& table)
{
    return table.size() == 0 ? std::nullopt : std::optional(Variable{.matrix = share(table.sparseView())});
}

std::vector<std::string> notesOn(const GuestSolve& solve)
{
    std::vector<std::string> notes;
    const std::string own = solve.property("note");
    for (const auto line : std::views::split(own, '\n')) {
        notes.emplace_back(line.begin(), line.end());
    }
    if (const Guest& guest = *solve.guest; !guest.isLive() && guest.solveCount() > 1) {
        notes.push_back(fmt::format("This is solve {} of {}; problem.solve picks another.", solve.number,
                                    guest.solveCount()));
    }
    if (const std::string fault = solve.guest->fault(); !fault.empty()) {
        notes.push_back(fault);
    }
    return notes;
}

Problem buildFromGuest(const Settings& settings)
{
    const std::string path = settings.text("path");
    const GuestSolve solve = guestAt(path)->solve(settings.integer("solve"));
    const GuestSystem& sent = *solve.system;
    if (sent.levels.empty()) {
        throw InputError(settings.key(), "the guest has sent no matrix; choose a model problem");
    }
    const auto stated = sent.properties.find("block");
    const double block = stated == sent.properties.end() ? 1 : parseNumber(stated->second).value_or(0);
    if (block < 1 || block > 100 || block != std::floor(block) ||
        sent.size() % static_cast<int>(block) != 0) {
        throw InputError(
            settings.key(),
            fmt::format("the guest's block size {} is no whole number up to 100 that divides its {}",
                        inQuotes(stated->second), formatCount(sent.size(), "row")));
    }
    const LoadedSystem system{
        .matrix = {.matrix = sent.levels.front().matrix, .blockSize = static_cast<int>(block)},
        .rhs = asVariable(*solve.rhs),
        .modes = asVariable(sent.modes),
        .coordinates = asVariable(sent.coordinates),
        .rhsSource = solve.property("rhs").empty() ? "the guest's" : harmless(solve.property("rhs")),
        .notes = notesOn(solve),
        .areModesNamed = true};
    const std::string name = solve.property("name").substr(0, 60);
    Problem problem = problemOf(system, settings, !path.empty() ? path : name.empty() ? "Guest" : name);
    problem.guest = std::make_shared<const GuestSolve>(solve);
    return problem;
}

} // namespace

ProblemKind guestProblemKind()
{
    std::vector<Parameter> parameters = {
        Parameter::path("path", "Trace", "What a guest has recorded; without one, the live guest."),
        Parameter::integer(
            "solve", "Solve", 1, {0, 1e9},
            "Which of its solves, counted from 1; 0 takes the first that fails, or else the last.")};
    for (const Parameter& parameter : fileKind().about.parameters) {
        if (std::ranges::count(std::array{"grid", "boundary", "block", "numbering", "fields"},
                               parameter.name) > 0) {
            parameters.push_back(parameter.advanced());
        }
    }
    return {.about = {"guest", "A guest's system",
                      "The system that your own program is solving, or has recorded.", parameters},
            .build = buildFromGuest,
            .usualSolver = "method=guest krylov=guest start=guest",
            .hasGrid = Gridded::Perhaps};
}

} // namespace solverscope
