#include "solvers/core/parameter.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

bool parseFlag(const std::string& key, std::string_view text)
{
    const std::string word = lowerCase(text);
    if (word == "true" || word == "yes" || word == "on" || word == "1") {
        return true;
    }
    if (word == "false" || word == "no" || word == "off" || word == "0") {
        return false;
    }
    throw InputError(key, fmt::format("{} is neither true nor false", inQuotes(text)));
}

double parseInRange(const Parameter& parameter, const std::string& key, std::string_view text)
{
    if (!parameter.wordForZero.empty() && lowerCase(text) == parameter.wordForZero) {
        return 0;
    }
    const bool whole = parameter.type == Parameter::Type::Integer;
    const std::optional<double> value = parseNumber(text);
    const std::string wanted =
        fmt::format("give {} from {}", whole ? "a whole number" : "a number", parameter.describeRange());
    if (!value || std::isnan(*value)) {
        const bool comma = text.find(',') != std::string_view::npos;
        throw InputError(key, fmt::format("{} is not a number; {}{}", inQuotes(text), wanted,
                                          comma ? ", with a decimal point and no commas" : ""));
    }
    if (*value < parameter.range.lowest || *value > parameter.range.highest) {
        throw InputError(key, fmt::format("{} is out of range; {}", inQuotes(text), wanted));
    }
    if (whole && *value != std::floor(*value)) {
        throw InputError(key, fmt::format("{} has a fraction; {}", inQuotes(text), wanted));
    }
    return *value;
}

} // namespace

std::string toText(const Value& value)
{
    if (const auto* flag = std::get_if<bool>(&value)) {
        return *flag ? "true" : "false";
    }
    if (const auto* number = std::get_if<double>(&value)) {
        return formatExact(*number);
    }
    return std::get<std::string>(value);
}

std::string matchChoice(const std::string& key, std::string_view text,
                        const std::vector<std::string>& choices)
{
    for (const std::string& choice : choices) {
        if (lowerCase(choice) == lowerCase(trimmed(text))) {
            return choice;
        }
    }
    throw InputError(key, fmt::format("unknown value {}; did you mean '{}'? The choices are {}",
                                      inQuotes(text), nearest(text, choices), joined(choices)));
}

Parameter Parameter::flag(std::string name, std::string label, bool value, std::string help)
{
    return {std::move(name), std::move(label), Type::Flag, value, std::move(help)};
}

Parameter Parameter::integer(std::string name, std::string label, int value, Range range, std::string help)
{
    return {
        std::move(name), std::move(label), Type::Integer, static_cast<double>(value), std::move(help), range};
}

Parameter Parameter::number(std::string name, std::string label, double value, Range range, std::string help)
{
    return {std::move(name), std::move(label), Type::Number, value, std::move(help), range};
}

Parameter Parameter::choice(std::string name, std::string label, std::vector<std::string> choices,
                            std::string help)
{
    Parameter parameter{std::move(name), std::move(label), Type::Choice, choices.front(), std::move(help)};
    parameter.choices = std::move(choices);
    return parameter;
}

Parameter Parameter::text(std::string name, std::string label, std::string value, std::string help)
{
    return {std::move(name), std::move(label), Type::Text, std::move(value), std::move(help)};
}

Parameter Parameter::path(std::string name, std::string label, std::string help)
{
    return {std::move(name), std::move(label), Type::Path, std::string(), std::move(help)};
}

Parameter Parameter::part(std::string name, std::string label, Family family, std::string type,
                          std::string help)
{
    Parameter parameter{std::move(name), std::move(label), Type::Part, std::move(type), std::move(help)};
    parameter.family = family;
    return parameter;
}

Parameter Parameter::withDefault(Value value) const
{
    Parameter changed = *this;
    changed.defaultValue = std::move(value);
    return changed;
}

Parameter Parameter::withPartDefaults(std::map<std::string, Value> defaults) const
{
    Parameter changed = *this;
    changed.partDefaults = std::move(defaults);
    return changed;
}

Parameter Parameter::shownWhen(std::string key, std::vector<std::string> values) const
{
    Parameter changed = *this;
    changed.condition = Condition{std::move(key), std::move(values)};
    return changed;
}

Parameter Parameter::carried() const
{
    Parameter changed = *this;
    changed.isCarried = true;
    return changed;
}

Parameter Parameter::advanced() const
{
    Parameter changed = *this;
    changed.isAdvanced = true;
    return changed;
}

Parameter Parameter::zeroMeans(std::string word) const
{
    Parameter changed = *this;
    changed.wordForZero = std::move(word);
    return changed;
}

std::vector<Parameter> withDefaults(std::vector<Parameter> parameters,
                                    const std::map<std::string, Value>& defaults)
{
    for (Parameter& parameter : parameters) {
        if (const auto special = defaults.find(parameter.name); special != defaults.end()) {
            parameter.defaultValue = special->second;
        }
    }
    return parameters;
}

Value Parameter::parse(const std::string& key, std::string_view text) const
{
    switch (type) {
    case Type::Flag:
        return parseFlag(key, trimmed(text));
    case Type::Integer:
    case Type::Number:
        return parseInRange(*this, key, trimmed(text));
    case Type::Choice:
    case Type::Part:
        return matchChoice(key, text, choices);
    case Type::Text:
    case Type::Path:
        break;
    }
    return std::string(text);
}

bool Parameter::namesFile(const Value& value) const
{
    return type == Type::Path && !toText(value).empty() && std::ranges::count(choices, toText(value)) == 0;
}

std::string Parameter::describeRange() const
{
    switch (type) {
    case Type::Flag:
        return "true, false";
    case Type::Integer:
    case Type::Number:
        return formatExact(range.lowest) + " to " + formatExact(range.highest) +
               (wordForZero.empty() ? "" : ", or " + wordForZero);
    case Type::Choice:
    case Type::Part:
        return joined(choices);
    case Type::Path:
        return choices.empty() ? "a path" : joined(choices) + ", or a path";
    case Type::Text:
        break;
    }
    return "text";
}

} // namespace solverscope
