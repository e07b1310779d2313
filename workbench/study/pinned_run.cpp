#include "workbench/study/pinned_run.h"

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

/// As much of the end of a path as tells it from the others under the same key.
std::string distinctEndOf(const Field& field, const std::vector<Experiment>& experiments)
{
    const std::string path = toText(field.value);
    std::size_t start = path.size();
    const auto isShared = [&](const Experiment& other) {
        const Field* own = other.find(field.key);
        return own != nullptr && own->value != field.value &&
               toText(own->value).ends_with(path.substr(start));
    };
    do {
        start = path.rfind('/', start - 1);
    } while (start != std::string::npos && start > 0 && std::ranges::any_of(experiments, isShared));
    return harmless(path.substr(start + 1));
}

/// Text is cut short, unless others begin alike.
std::string distinctStartOf(const Field& field, const std::vector<Experiment>& experiments)
{
    constexpr std::size_t shortLength = 12;
    const std::string text = toText(field.value);
    const bool isShared = std::ranges::any_of(experiments, [&](const Experiment& other) {
        const Field* own = other.find(field.key);
        return own != nullptr && own->value != field.value &&
               toText(own->value).starts_with(text.substr(0, shortLength));
    });
    return isShared ? text : text.substr(0, shortLength);
}

/// The last part of its key, or all of it if another setting that differs ends alike.
std::string distinctLeafOf(const Field& field, const std::vector<Experiment>& experiments)
{
    const std::string leaf = field.key.substr(field.key.rfind('.') + 1);
    const auto isNamesake = [&](const Field& other) {
        return other.key != field.key && other.key.ends_with("." + leaf) && tellsApart(other, experiments);
    };
    return std::ranges::any_of(experiments,
                               [&](const Experiment& one) {
                                   return one.find(field.key) != nullptr &&
                                          std::ranges::any_of(one.fields(), isNamesake);
                               })
               ? field.key
               : leaf;
}

std::string wordFor(const Field& field, const std::vector<Experiment>& experiments)
{
    const std::string value = toText(field.value);
    const std::string leaf = distinctLeafOf(field, experiments);
    if (field.parameter.type == Parameter::Type::Part) {
        return value == "none" ? "no " + leaf : value;
    }
    if (field.parameter.namesFile(field.value)) {
        return distinctEndOf(field, experiments);
    }
    return field.parameter.type == Parameter::Type::Text
               ? leaf + " " + inQuotes(distinctStartOf(field, experiments))
               : leaf + " " + value;
}

} // namespace

PinnedRunPtr runPinned(const Experiment& experiment, const std::function<void(const PinnedRunPtr&)>& onSolved)
{
    PinnedRun pinned{experiment};
    try {
        const Run run = solve(experiment);
        pinned = {experiment, run.history(),         {}, run.setup()->seconds, run.setup()->bytes(),
                  {},         run.setup()->fileStamp};
        if (onSolved) {
            onSolved(std::make_shared<const PinnedRun>(pinned));
        }
        pinned.eigenvalues = spectrumOf(*run.setup());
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
                words.push_back(wordFor(field, experiments));
            }
        }
        names.push_back(words.empty() ? experiment.settings().text("method") : joined(words));
    }
    return names;
}

} // namespace solverscope
