#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <fmt/ranges.h>
#include <limits>
#include <numeric>

namespace solverscope {
namespace {

/// The ten digits and the minus sign.
using Numerals = std::array<std::string_view, 11>;

std::string inNumerals(int value, const Numerals& numerals)
{
    std::string text;
    for (const char digit : std::to_string(value)) {
        text += numerals.at(digit == '-' ? 10 : digit - '0');
    }
    return text;
}

std::size_t editDistance(std::string_view from, std::string_view to)
{
    std::vector<std::size_t> costs(to.size() + 1);
    std::iota(costs.begin(), costs.end(), 0);
    for (const char letter : from) {
        std::size_t diagonal = costs[0]++;
        for (std::size_t j = 1; j <= to.size(); ++j) {
            const std::size_t replace = diagonal + (letter == to[j - 1] ? 0 : 1);
            diagonal = costs[j];
            costs[j] = std::min({replace, costs[j] + 1, costs[j - 1] + 1});
        }
    }
    return costs.back();
}

/// What a well-formed number beyond the range of `double` rounds to.
double roundedOutOfRange(std::string_view text)
{
    const bool tiny = text.find("e-") != std::string_view::npos || text.find("E-") != std::string_view::npos;
    return (text.starts_with('-') ? -1 : 1) * (tiny ? 0.0 : std::numeric_limits<double>::infinity());
}

/// The length of the UTF-8 sequence that `text` begins with, and its code point; a length of 0 if there is
/// none.
std::pair<std::size_t, char32_t> firstCharacterOf(std::string_view text)
{
    const auto first = static_cast<unsigned char>(text.front());
    const auto length = static_cast<std::size_t>(std::countl_one(first));
    if (length == 0) {
        return {1, first};
    }
    if (length == 1 || length > 4 || length > text.size()) {
        return {};
    }
    char32_t code = first & (0x7FU >> length);
    for (const char byte : text.substr(1, length - 1)) {
        if ((static_cast<unsigned char>(byte) & 0xC0U) != 0x80U) {
            return {};
        }
        code = code << 6U | (static_cast<unsigned char>(byte) & 0x3FU);
    }
    constexpr std::array<char32_t, 5> least = {0, 0, 0x80, 0x800, 0x10000};
    const bool isValid = code >= least.at(length) && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    return {isValid ? length : 0, code};
}

} // namespace

std::optional<double> parseNumber(std::string_view text)
{
    if (text.starts_with('+') && !text.starts_with("+-")) {
        text.remove_prefix(1);
    }
    double value = 0;
    const auto [end, error] = std::from_chars(text.begin(), text.end(), value);
    if (error == std::errc::invalid_argument) {
        return std::nullopt;
    }
    if (end == text.end()) {
        return error == std::errc() ? value : roundedOutOfRange(text);
    }
    if (*end == 'D' || *end == 'd') {
        std::string respelled(text);
        respelled[end - text.data()] = 'e';
        return parseNumber(respelled);
    }
    return std::nullopt;
}

std::string formatExact(double value)
{
    std::string text = fmt::format("{}", value);
    if (const std::size_t exponent = text.find("e-0"); exponent != std::string::npos) {
        text.erase(exponent + 2, 1);
    }
    return text;
}

double roundedTo(double value, int digits)
{
    return parseNumber(fmt::format("{:.{}g}", value, digits)).value_or(value);
}

std::string formatNumber(double value, int digits)
{
    if (std::isnan(value)) {
        return "NaN";
    }
    if (value < 0) {
        return "−" + formatNumber(-value, digits);
    }
    if (std::isinf(value)) {
        return "∞";
    }
    if (value == 0) {
        return "0";
    }
    if (value >= 1e-3 && value < 1e5) {
        return value >= std::pow(10.0, digits) - 0.5 ? fmt::format("{:.0f}", value)
                                                     : fmt::format("{:.{}g}", value, digits);
    }
    const std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
    const std::size_t split = scientific.find('e');
    const double mantissa = parseNumber(std::string_view(scientific).substr(0, split)).value_or(0);
    const std::string power = "10" + superscript(std::stoi(scientific.substr(split + 1)));
    return mantissa == 1 ? power : fmt::format("{}×{}", mantissa, power);
}

std::string formatFactor(double value)
{
    const double gap = std::abs(1 - value);
    const bool nearOne = gap < 0.1 && gap > 1e-12;
    return formatNumber(value, nearOne ? std::min(2 - static_cast<int>(std::floor(std::log10(gap))), 10) : 3);
}

std::string formatCount(std::ptrdiff_t count)
{
    std::string text = std::to_string(count);
    for (auto at = std::ssize(text) - 3; at > (count < 0 ? 1 : 0); at -= 3) {
        text.insert(text.begin() + at, ',');
    }
    return text;
}

std::string formatCount(std::ptrdiff_t count, std::string_view noun)
{
    return fmt::format("{} {}{}", formatCount(count), noun, count == 1 ? "" : "s");
}

std::string formatBytes(double bytes)
{
    for (const char* unit : {"B", "kB", "MB", "GB"}) {
        if (bytes < 999.5) {
            return formatNumber(bytes) + " " + unit;
        }
        bytes /= 1000;
    }
    return formatNumber(bytes) + " TB";
}

std::string superscript(int value)
{
    return inNumerals(value, {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹", "⁻"});
}

std::string subscript(int value)
{
    return inNumerals(value, {"₀", "₁", "₂", "₃", "₄", "₅", "₆", "₇", "₈", "₉", "₋"});
}

std::vector<std::string> charactersOf(const std::string& text)
{
    std::vector<std::string> characters;
    for (const char byte : text) {
        if (characters.empty() || (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U) {
            characters.emplace_back();
        }
        characters.back() += static_cast<unsigned char>(byte) < ' ' ? ' ' : byte;
    }
    return characters;
}

std::string lowerCase(std::string_view text)
{
    std::string lower(text);
    for (char& letter : lower) {
        if (letter >= 'A' && letter <= 'Z') {
            letter = static_cast<char>(letter - 'A' + 'a');
        }
    }
    return lower;
}

std::string_view trimmed(std::string_view text)
{
    constexpr std::string_view blanks = " \t\r\n";
    const std::size_t first = text.find_first_not_of(blanks);
    return first == std::string_view::npos ? ""
                                           : text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

std::string joined(const std::vector<std::string>& words, std::string_view separator)
{
    return fmt::format("{}", fmt::join(words, separator));
}

std::string harmless(std::string_view text, std::string_view kept)
{
    std::string result;
    while (!text.empty()) {
        const auto [length, code] = firstCharacterOf(text);
        const bool isControl = (code < ' ' && kept.find(text.front()) == std::string_view::npos) ||
                               (code >= 0x7F && code < 0xA0);
        result +=
            length == 0 || isControl || code == 0xFFFE || code == 0xFFFF ? "\uFFFD" : text.substr(0, length);
        text.remove_prefix(std::max<std::size_t>(length, 1));
    }
    return result;
}

std::string inQuotes(std::string_view text)
{
    constexpr std::size_t longest = 60;
    std::size_t length = std::min(text.size(), longest);
    while (length < text.size() && (static_cast<unsigned char>(text[length]) & 0xC0U) == 0x80U) {
        ++length; // A UTF-8 sequence stays whole.
    }
    std::string shown(text.substr(0, length));
    std::ranges::replace_if(shown, [](unsigned char byte) { return byte < ' ' || byte == 0x7F; }, '?');
    return "'" + harmless(shown) + (length < text.size() ? "…'" : "'");
}

std::string quotedForShell(std::string_view word)
{
    if (!word.empty() && lowerCase(word).find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789=.,/_+-") ==
                             std::string::npos) {
        return std::string(word);
    }
    std::string quoted = "'";
    for (const char letter : word) {
        quoted += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
    }
    return quoted + "'";
}

std::string nearest(std::string_view word, const std::vector<std::string>& candidates)
{
    const std::string wanted = lowerCase(word.substr(0, 200));
    const auto best = std::ranges::min_element(candidates, {}, [&](const std::string& candidate) {
        return editDistance(wanted, lowerCase(candidate));
    });
    return best == candidates.end() ? "" : *best;
}

} // namespace solverscope
