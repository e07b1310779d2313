#include "workbench/lesson/goal.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"
#include "workbench/study/measurer.h"

#include <algorithm>
#include <fmt/format.h>

namespace solverscope {
namespace {

struct GoalCondition {
    std::string measure;
    bool isBelow;
    double bound;

    [[nodiscard]] std::string inWords() const
    {
        static const std::map<std::string, std::string> names = {
            {"work_per_digit", "flops an unknown and digit"},
            {"work", "flops an unknown"},
            {"iterations", "steps"}};
        std::string name = names.contains(measure) ? names.at(measure) : measure;
        std::ranges::replace(name, '_', ' ');
        return fmt::format("{} {} {}", name, isBelow ? "below" : "above", formatNumber(bound, 6));
    }
};

GoalCondition goalConditionIn(const std::string& text)
{
    const std::size_t sign = text.find_last_of("<>");
    const std::optional<double> bound =
        sign == std::string::npos ? std::nullopt : parseNumber(trimmed(text.substr(sign + 1)));
    if (!bound) {
        throw InputError("goal, reach", inQuotes(text) + " is not MEASURE < NUMBER or MEASURE > NUMBER");
    }
    return {std::string(trimmed(text.substr(0, sign))), text[sign] == '<', *bound};
}

/// Empty if the attempt changes nothing that it may not. A default that follows an allowed setting is no
/// change.
std::string forbiddenChange(const Goal& goal, const Experiment& start, const Experiment& attempt)
{
    Assignments allowed;
    for (const Field& field : attempt.fields()) {
        if (goal.allows(field.key)) {
            allowed.push_back({field.key, toText(field.value)});
            continue;
        }
        const Experiment fair = start.with(allowed);
        if (const Field* own = fair.find(field.key); own == nullptr || own->value != field.value) {
            return fmt::format("{} is not for changing here; only {}.", field.key, joined(goal.changeable));
        }
    }
    return {};
}

/// In a place where neither the start nor the solution has one.
bool takesDirectSolve(const Goal& goal, const Experiment& start, const Experiment& attempt)
{
    const Experiment solved = start.with(goal.solution);
    return std::ranges::any_of(attempt.fields(), [&](const Field& field) {
        const auto isDirectIn = [&](const Experiment& experiment) {
            const Field* own = experiment.find(field.key);
            return own != nullptr && own->value == Value("direct");
        };
        return goal.allows(field.key) && field.value != field.parameter.defaultValue &&
               field.parameter.type == Parameter::Type::Part && isDirectIn(attempt) && !isDirectIn(start) &&
               !isDirectIn(solved);
    });
}

} // namespace

bool Goal::allows(const std::string& key) const
{
    return std::ranges::any_of(changeable, [&](const std::string& part) { return isWithin(key, part); });
}

bool GoalProgress::isMet() const
{
    return !lines.empty() && std::ranges::all_of(lines, &Line::holds);
}

void checkGoal(const Goal& goal, const Experiment& start)
{
    if (goal.conditions.empty() || goal.changeable.empty() || goal.solution.empty()) {
        throw InputError("goal", "say what to reach, which settings may change, and a solution");
    }
    for (const std::string& condition : goal.conditions) {
        Measurer::check(goalConditionIn(condition).measure, {}, start);
    }
    const Experiment solved = start.with(goal.solution);
    for (const std::string& key : goal.changeable) {
        if (start.find(key) == nullptr && solved.find(key) == nullptr) {
            throw InputError("goal, change", "this step has no setting " + inQuotes(key));
        }
    }
    if (const std::string change = forbiddenChange(goal, start, solved); !change.empty()) {
        throw InputError("goal, solution", change);
    }
}

GoalProgress progressOf(const Goal& goal, const Experiment& start, const Experiment& attempt)
try {
    GoalProgress progress{.obstacle = forbiddenChange(goal, start, attempt)};
    if (!progress.obstacle.empty()) {
        return progress;
    }
    if (takesDirectSolve(goal, start, attempt)) {
        return {.obstacle = "A direct solve would reach any goal, so it does not count."};
    }
    Measurer run(attempt);
    for (const std::string& text : goal.conditions) {
        const GoalCondition condition = goalConditionIn(text);
        const double value = run.evaluate(condition.measure);
        const std::string found = std::isnan(value)
                                      ? run.remark()
                                      : (run.standing().isExact() ? "" : "≈ ") + formatNumber(value, 4);
        progress.lines.push_back({condition.inWords(), found.empty() ? "none" : found, value,
                                  condition.isBelow ? value < condition.bound : value > condition.bound});
    }
    return progress;
} catch (const InputError& error) {
    return {.obstacle = error.what()};
}

} // namespace solverscope
