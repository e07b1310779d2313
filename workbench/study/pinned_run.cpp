#include "workbench/study/pinned_run.h"

#include "solvers/platform/files.h"
#include "solvers/platform/text.h"

#include <algorithm>

namespace solverscope {
namespace {

/// Whether another experiment has the same kind of setting with another value, or has no such setting while
/// this one's is not its default.
bool tellsApart(const Field& field, const std::vector<Experiment>& experiments)
{
    return std::ranges::any_of(experiments, [&](const Experiment& other) {
        const Field* own = other.find(field.key);
        const bool isAtDefault = field.value == field.parameter.defaultValue;
        if (own == nullptr) {
            return !isAtDefault;
        }
        const bool bothAtDefault = isAtDefault && own->value == own->parameter.defaultValue;
        return own->value != field.value && !bothAtDefault;
    });
}

std::string wordFor(const Field& field)
{
    const std::string value = toText(field.value);
    const std::string leaf = field.key.substr(field.key.rfind('.') + 1);
    if (field.parameter.type == Parameter::Type::Part) {
        return value == "none" ? "no " + leaf : value;
    }
    if (field.parameter.namesFile(field.value)) {
        return fileName(value);
    }
    return field.parameter.type == Parameter::Type::Text ? leaf + " " + inQuotes(value.substr(0, 12))
                                                         : leaf + " " + value;
}

} // namespace

PinnedRunPtr runPinned(const Experiment& experiment, const std::function<void(const PinnedRunPtr&)>& onSolved)
{
    PinnedRun pinned{experiment};
    try {
        const Run run = solve(experiment);
        pinned = {experiment, run.history(), {}, run.setup()->seconds, run.setup()->bytes()};
        if (onSolved) {
            onSolved(std::make_shared<const PinnedRun>(pinned));
        }
        pinned.eigenvalues = eigenvaluesOf(*run.setup());
    } catch (const InputError& error) {
        pinned.refusal = error.what();
    }
    return std::make_shared<const PinnedRun>(std::move(pinned));
}

std::vector<std::string> namesByDifference(const std::vector<Experiment>& experiments)
{
    std::vector<std::string> names;
    for (const Experiment& experiment : experiments) {
        std::vector<std::string> words;
        for (const Field& field : experiment.fields()) {
            if (tellsApart(field, experiments)) {
                words.push_back(wordFor(field));
            }
        }
        names.push_back(words.empty() ? experiment.settings().text("method") : joined(words));
    }
    return names;
}

} // namespace solverscope
