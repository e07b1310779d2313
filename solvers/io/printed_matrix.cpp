#include "solvers/io/printed_matrix.h"

#include "solvers/io/entries.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// "(3,4)" or "3,4:"
std::optional<std::pair<Index, Index>> takePlace(std::string_view& text)
{
    std::string_view rest = text;
    const bool isBracketed = takeWord(rest, "(");
    const std::optional<Index> row = takeInteger(rest);
    const std::optional<Index> column = row && takeWord(rest, ",") ? takeInteger(rest) : std::nullopt;
    if (!column || !takeWord(rest, isBracketed ? ")" : ":")) {
        return std::nullopt;
    }
    takeWord(rest, "->");
    text = rest;
    return std::pair(*row, *column);
}

/// Whether it cannot be an entry, not even a spoilt one.
bool isPrintedTitle(std::string_view line)
{
    return line.empty() || line.starts_with('#') || line.starts_with('%') || line.starts_with('<') ||
           line.starts_with("Compressed Column") ||
           (!holds(line, ",") && !holds(line, "(") && !holds(line, ")") && !parseNumber(line));
}

/// The first line that is no title.
std::string_view firstPrintedLine(LineReader& lines)
{
    while (const std::optional<std::string_view> line = lines.next()) {
        if (!isPrintedTitle(trimmed(*line)) || trimmed(*line).starts_with("[row")) {
            return trimmed(*line);
        }
    }
    return {};
}

Variable squareFrom(const Entries& entries, Index rows, const PrintedDigits& digits,
                    std::optional<Index> columns = {})
{
    Variable variable = entries.take(rows, columns.value_or(std::max(rows, entries.columns())));
    digits.addNoteTo(variable.notes);
    return variable;
}

} // namespace

bool isPrintedPlaces(std::string_view text)
{
    // The second line too, so that a spoilt first one is reported as that.
    LineReader lines(text.substr(0, 4096), {});
    const auto isEntry = [](std::string_view line) {
        return takePlace(line) && !trimmed(line).starts_with('(') && takeScalar(line);
    };
    const auto isComplexEntry = [](std::string_view line) {
        return takePlace(line) == std::pair<Index, Index>(0, 0) && parseScalar(line);
    };
    const std::string_view first = firstPrintedLine(lines);
    return isEntry(first) || isComplexEntry(first) || isEntry(firstPrintedLine(lines));
}

Variable parsePrintedPlaces(std::string_view text, const Source& source)
{
    LineReader lines(text, source.name());
    Entries entries(source);
    PrintedDigits digits;
    bool countsFromZero = false;
    // Above the entries, MATLAB may show a factor that all share, and Octave the size.
    double factor = 1;
    std::optional<Index> rows;
    std::optional<Index> columns;
    LineReader titles = lines;
    for (auto title = titles.next(); title && isPrintedTitle(trimmed(*title)); title = titles.next()) {
        std::string_view rest = trimmed(*title);
        if (rest.ends_with('*')) {
            factor = digits.take(rest, titles).real;
        } else if (takeWord(rest, "Compressed Column Sparse (rows =")) {
            rows = takeInteger(rest);
            columns = takeWord(rest, ", cols =") ? takeInteger(rest) : std::nullopt;
        }
    }
    for (std::optional line = firstPrintedLine(lines); line; line = lines.next()) {
        for (std::string_view rest = trimmed(*line); !rest.empty();) {
            const auto place = takePlace(rest);
            if (!place) {
                throw lines.error(
                    "expected an entry such as (0,1) -1.5 at " + inQuotes(trimmed(rest)) +
                    (rest.starts_with(':')
                         ? "; entries were left out in printing, so write the matrix with scipy.io.mmwrite"
                         : ""));
            }
            const auto [real, imaginary] = digits.take(rest, lines);
            entries.add(place->first, place->second,
                        {factor * real, imaginary ? std::optional(factor * *imaginary) : std::nullopt});
            countsFromZero = countsFromZero || std::min(place->first, place->second) == 0;
        }
    }
    if (!countsFromZero) {
        entries.countFromOne();
    }
    return squareFrom(entries, rows.value_or(entries.rows()), digits, columns);
}

bool isPrintedRows(std::string_view text)
{
    LineReader lines(text.substr(0, 4096), {});
    return firstPrintedLine(lines).starts_with("[row ");
}

Variable parsePrintedRows(std::string_view text, const Source& source)
{
    LineReader lines(text, source.name());
    Entries entries(source);
    PrintedDigits digits;
    Index rows = 0;
    Index nextColumn = 0;
    for (std::optional line = firstPrintedLine(lines); line; line = lines.next()) {
        for (std::string_view rest = trimmed(*line); !rest.empty();) {
            if (takeWord(rest, "[row")) {
                if (takeInteger(rest) != rows++ || !takeWord(rest, "]")) {
                    throw lines.error(fmt::format("expected [row {}] of MFEM's matrix here", rows - 1));
                }
                nextColumn = 0;
            } else if (takeWord(rest, "(")) {
                const Index column = takeInteger(rest).value_or(-1);
                const bool hasComma = takeWord(rest, ",");
                const Scalar value = digits.take(rest, lines);
                if (column < 0 || !hasComma || !takeWord(rest, ")")) {
                    throw lines.error("expected MFEM's pairs (column,value)");
                }
                entries.add(rows - 1, column, value);
            } else {
                if (const Scalar value = digits.take(rest, lines); !value.isZero()) {
                    entries.add(rows - 1, nextColumn, value);
                }
                ++nextColumn;
            }
        }
    }
    return squareFrom(entries, rows, digits);
}

std::optional<Variable> parsePrintedColumns(std::string_view text, const Source& source)
{
    LineReader lines(text, source.name());
    Entries entries(source);
    PrintedDigits digits;
    std::vector<std::string_view> words;
    Index width = 0;
    Index row = 0;
    for (auto line = lines.next(); line && !trimmed(*line).empty(); line = lines.next(), ++row) {
        splitWords(*line, words);
        bool hasDiagonal = false;
        for (const std::string_view word : words) {
            // A value ends where its column does, and one blank follows.
            const Index end = word.data() + word.size() - line->data() + 1;
            width = width == 0 ? end : width;
            const std::optional<double> value = parseNumber(word);
            if (!value || !holds(word, ".") || end % width != 0 || std::ssize(word) >= width) {
                return std::nullopt;
            }
            entries.add(row, end / width - 1, {*value});
            digits.see(word);
            hasDiagonal = hasDiagonal || end / width - 1 == row;
        }
        if (!hasDiagonal) {
            return std::nullopt;
        }
    }
    if (row != entries.columns() || entries.count() == row * row || !trimmed(lines.rest()).empty()) {
        return std::nullopt;
    }
    return squareFrom(entries, row, digits);
}

} // namespace solverscope
