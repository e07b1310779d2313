#include "solvers/io/scalar_text.h"

#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace solverscope {
namespace {

void skipBlanks(std::string_view& text)
{
    while (text.starts_with(' ') || text.starts_with('\t')) {
        text.remove_prefix(1);
    }
}

std::optional<double> takeReal(std::string_view& text)
{
    std::string_view rest = text;
    skipBlanks(rest);
    const char* start = rest.data() + (rest.starts_with('+') && !rest.starts_with("+-") ? 1 : 0);
    double value = 0;
    const auto [end, error] = std::from_chars(start, rest.data() + rest.size(), value);
    if (error == std::errc::invalid_argument) {
        return std::nullopt;
    }
    text = rest.substr(end - rest.data());
    return error == std::errc() ? value : parseNumber({start, end});
}

bool takeImaginaryUnit(std::string_view& text)
{
    return takeWord(text, "im") || takeWord(text, "i") || takeWord(text, "j");
}

std::optional<Scalar> takeBareScalar(std::string_view& text)
{
    const std::optional<double> first = takeReal(text);
    if (!first) {
        return std::nullopt;
    }
    if (takeImaginaryUnit(text)) {
        return Scalar{0, first};
    }
    std::string_view rest = text;
    if (const bool isMinus = takeWord(rest, "-"); isMinus || takeWord(rest, "+")) {
        if (const std::optional<double> second = takeReal(rest); second && takeImaginaryUnit(rest)) {
            text = rest;
            return Scalar{*first, isMinus ? -*second : *second};
        }
    }
    return Scalar{*first};
}

} // namespace

bool takeWord(std::string_view& text, std::string_view word)
{
    std::string_view rest = text;
    skipBlanks(rest);
    if (!rest.starts_with(word)) {
        return false;
    }
    text = rest.substr(word.size());
    return true;
}

std::optional<Scalar> takeScalar(std::string_view& text)
{
    std::string_view rest = text;
    if (!takeWord(rest, "(")) {
        return takeBareScalar(text);
    }
    std::optional<Scalar> scalar = takeBareScalar(rest);
    if (scalar && !scalar->imaginary && takeWord(rest, ",")) {
        scalar->imaginary = takeReal(rest);
    }
    if (!scalar || !scalar->imaginary || !takeWord(rest, ")")) {
        return std::nullopt;
    }
    text = rest;
    return scalar;
}

std::optional<Index> takeInteger(std::string_view& text)
{
    std::string_view rest = text;
    takeWord(rest, "+");
    skipBlanks(rest);
    Index value = 0;
    const auto [end, error] = std::from_chars(rest.data(), rest.data() + rest.size(), value);
    constexpr Index largest = 1'000'000'000'000'000; // So that sums and differences cannot overflow.
    if (error != std::errc() || value > largest || value < -largest) {
        return std::nullopt;
    }
    text = rest.substr(end - rest.data());
    return value;
}

std::optional<Scalar> parseScalar(std::string_view text)
{
    if (const std::optional<double> real = parseNumber(text)) {
        return Scalar{*real};
    }
    const std::optional<Scalar> scalar = takeScalar(text);
    return trimmed(text).empty() ? scalar : std::nullopt;
}

std::optional<Index> parseInteger(std::string_view text)
{
    const std::optional<Index> value = takeInteger(text);
    return trimmed(text).empty() ? value : std::nullopt;
}

Index asIndex(double value)
{
    return value >= 0 && value < 1e15 && value == std::floor(value) ? static_cast<Index>(value) : -1;
}

void PrintedDigits::see(std::string_view numbers)
{
    int digits = 0;
    for (const char letter : numbers) {
        if (letter < '0' || letter > '9') {
            digits = letter == '.' ? digits : 0;
        } else if (letter != '0' || digits > 0) {
            ++digits;
            m_most = letter == '0' ? m_most : std::max(m_most, digits);
        }
    }
}

Scalar PrintedDigits::take(std::string_view& text, const LineReader& lines)
{
    const std::string_view before = text;
    const std::optional<Scalar> value = takeScalar(text);
    if (!value || !value->isFinite()) {
        throw lines.error("expected a finite number at " + inQuotes(trimmed(before)));
    }
    see(before.substr(0, before.size() - text.size()));
    return *value;
}

void PrintedDigits::addNoteTo(std::vector<std::string>& notes) const
{
    if (m_most >= 4 && m_most <= 7) {
        notes.push_back(fmt::format(
            "The values are printed with at most {} digits, so they are probably rounded; a singular "
            "matrix then is not quite singular.",
            m_most));
    }
}

} // namespace solverscope
