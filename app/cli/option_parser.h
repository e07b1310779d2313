#pragma once

#include <map>
#include <string>
#include <vector>

namespace solverscope {

// CLI11 behind plain types, so that only one file has to compile it.

struct OptionDeclaration {
    std::string name;
    /// What its value is called; empty for a flag. An option with a value may repeat.
    std::string value;
    std::string help;
};

struct ParsedWords {
    /// The values of each option that was given; none for a flag.
    std::map<std::string, std::vector<std::string>> options;
    /// The words that are no declared option, in their order.
    std::vector<std::string> rest;
    /// The words after `--`, which are never options.
    std::vector<std::string> literal;
};

/// Throws an `InputError` for an option that lacks its value, or a flag that has one.
[[nodiscard]] ParsedWords parseOptions(const std::vector<OptionDeclaration>& options,
                                       const std::vector<std::string>& words);

/// A line for each option.
[[nodiscard]] std::string describeOptions(const std::vector<OptionDeclaration>& options);

} // namespace solverscope
