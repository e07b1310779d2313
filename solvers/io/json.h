#pragma once

#include "solvers/core/parameter.h"

#include <nlohmann/json.hpp>

namespace solverscope {

/// Keeps the order of keys, so that written files read like the form.
using Json = nlohmann::ordered_json;

inline constexpr std::size_t largestJsonFile = 16'000'000;
inline constexpr int deepestJsonNesting = 32;

/// As UTF-8, and no more of it than it takes to tell that it is too large.
[[nodiscard]] std::string readJsonText(const std::string& path);

/// Parses a JSON object and puts its keys in lower case. A repeated key, deep nesting or a syntax error
/// throws an `InputError` that gives `name` and the cause.
[[nodiscard]] Json parseJsonObject(std::string_view text, const std::string& name);

/// Returns the version. Throws an `InputError` unless `root` has a "version" from 1 to `newest`. `kind` is
/// "experiment", "study",
/// ...
int checkFormatVersion(const Json& root, const std::string& kind, int newest);

/// A string, number or boolean as it would be typed. Anything else throws an `InputError` for `key`.
[[nodiscard]] std::string scalarText(const Json& node, const std::string& key);

/// A whole number is written without a fraction.
[[nodiscard]] Json toJson(const Value& value);

/// Indented, with a line end. Numbers that are not finite become null, and bytes that are not UTF-8 "\uFFFD".
[[nodiscard]] std::string printable(const Json& json);

} // namespace solverscope
