#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Numbers to and from text, the same in every locale. All strings are UTF-8.
namespace solverscope {

/// Accepts a leading plus and Fortran's D exponent. Empty unless the whole text is a number.
[[nodiscard]] std::optional<double> parseNumber(std::string_view text);

/// The shortest text that reads back as the same number: "0.8", "1e-8", "1000000".
[[nodiscard]] std::string formatExact(double value);
/// The nearest number with so many significant digits, for a setting that should read well.
[[nodiscard]] double roundedTo(double value, int digits);

/// For people: "0.193", "−3.1×10⁻⁵".
[[nodiscard]] std::string formatNumber(double value, int digits = 3);
/// A convergence factor, with enough digits to tell it from 1: "0.193", "0.99518".
[[nodiscard]] std::string formatFactor(double value);
/// "1,046,529"
[[nodiscard]] std::string formatCount(std::ptrdiff_t count);
/// "1 level", "5 levels"
[[nodiscard]] std::string formatCount(std::ptrdiff_t count, std::string_view noun);
[[nodiscard]] std::string formatBytes(double bytes);
[[nodiscard]] std::string superscript(int value);
[[nodiscard]] std::string subscript(int value);

/// The UTF-8 sequences of a text, with a blank for each control character.
[[nodiscard]] std::vector<std::string> charactersOf(const std::string& text);
[[nodiscard]] std::string lowerCase(std::string_view text);
[[nodiscard]] std::string_view trimmed(std::string_view text);
[[nodiscard]] inline bool holds(std::string_view text, std::string_view part)
{
    return text.find(part) != std::string_view::npos;
}
[[nodiscard]] std::string joined(const std::vector<std::string>& words, std::string_view separator = ", ");
/// With U+FFFD for each byte that is not UTF-8, each control character except those in `kept`, and each
/// character that XML forbids.
[[nodiscard]] std::string harmless(std::string_view text, std::string_view kept = {});
/// A user's text in quotes, cut short and without control characters, for a one-line message.
[[nodiscard]] std::string inQuotes(std::string_view text);
/// As one word of a POSIX shell, in quotes only if it needs them.
[[nodiscard]] std::string quotedForShell(std::string_view word);
/// The candidate with the least edit distance from `word`.
[[nodiscard]] std::string nearest(std::string_view word, const std::vector<std::string>& candidates);

} // namespace solverscope
