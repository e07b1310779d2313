#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace solverscope {

/// The value of a setting. Integers are held as `double`, which is exact in their range.
using Value = std::variant<bool, double, std::string>;

/// As it would be typed on the command line.
[[nodiscard]] std::string toText(const Value& value);

/// The lists of the catalogue from which a part of an experiment is chosen.
enum class Family { Problem, Method, Smoother, Krylov, Start };

/// One setting, declared once. Forms, validation, files and the reference all follow from it.
///
///     Parameter::number("omega", "Damping ω", 1, {0, 2}, "The factor on each correction.")
struct Parameter {
    enum class Type { Flag, Integer, Number, Choice, Text, Path, Part };

    struct Range {
        double lowest = 0;
        double highest = 0;
    };

    struct Condition {
        /// A sibling's name or a full key. A setting that does not exist has the value "".
        std::string key;
        std::vector<std::string> values;
    };

    std::string name;
    std::string label;
    Type type = Type::Number;
    Value defaultValue;
    std::string help;
    Range range = {};
    /// For a path, the names that may stand in its place.
    std::vector<std::string> choices = {};
    Family family = Family::Method;
    /// For a part: defaults that differ in this place, by "type.parameter".
    std::map<std::string, Value> partDefaults = {};
    /// For a choice: the defaults that each of its values gives to the parameters after it.
    std::map<std::string, std::map<std::string, Value>> presets = {};
    /// The form shows the parameter only while another setting has one of these values.
    std::optional<Condition> condition = {};
    /// Whether the value survives a change to another type that has the same parameter.
    bool isCarried = false;
    /// The form folds it away while it has its default.
    bool isAdvanced = false;
    /// Where 0 is no amount, the word that the form shows for it and that may be typed in its place.
    std::string wordForZero = {};

    [[nodiscard]] static Parameter flag(std::string name, std::string label, bool value, std::string help);
    [[nodiscard]] static Parameter integer(std::string name, std::string label, int value, Range range,
                                           std::string help);
    [[nodiscard]] static Parameter number(std::string name, std::string label, double value, Range range,
                                          std::string help);
    /// The first choice is the default.
    [[nodiscard]] static Parameter choice(std::string name, std::string label,
                                          std::vector<std::string> choices, std::string help);
    [[nodiscard]] static Parameter text(std::string name, std::string label, std::string value,
                                        std::string help);
    [[nodiscard]] static Parameter path(std::string name, std::string label, std::string help);
    [[nodiscard]] static Parameter part(std::string name, std::string label, Family family, std::string type,
                                        std::string help);

    [[nodiscard]] Parameter withDefault(Value value) const;
    [[nodiscard]] Parameter withPartDefaults(std::map<std::string, Value> defaults) const;
    [[nodiscard]] Parameter shownWhen(std::string key, std::vector<std::string> values) const;
    [[nodiscard]] Parameter carried() const;
    [[nodiscard]] Parameter advanced() const;
    [[nodiscard]] Parameter zeroMeans(std::string word) const;

    /// Throws an `InputError` for `key` that gives the range or the choices.
    [[nodiscard]] Value parse(const std::string& key, std::string_view text) const;
    /// Whether `value` is the path of a file.
    [[nodiscard]] bool namesFile(const Value& value) const;
    /// "0 to 2", "V, W, F"
    [[nodiscard]] std::string describeRange() const;
};

/// The same parameters, some of them with other defaults.
[[nodiscard]] std::vector<Parameter> withDefaults(std::vector<Parameter> parameters,
                                                  const std::map<std::string, Value>& defaults);

/// What the catalogue knows about one problem, method or start.
struct Description {
    std::string name;
    std::string title;
    std::string help;
    std::vector<Parameter> parameters = {};
};

/// One of `choices`, whatever its letter case. Throws an `InputError` for `key` that names the nearest.
[[nodiscard]] std::string matchChoice(const std::string& key, std::string_view text,
                                      const std::vector<std::string>& choices);

} // namespace solverscope
