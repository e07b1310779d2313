#include "solvers/io/table_text.h"

#include "solvers/io/scalar_text.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// Whether a comma in it could as well group thousands: "1,000".
bool looksGrouped(std::string_view field)
{
    const std::size_t comma = field.find(',');
    const std::size_t first = field.find_first_not_of("+-");
    return field.size() == comma + 4 && comma > first && comma - first <= 3 && field[first] != '0';
}

std::optional<Scalar> scalarInField(std::string_view field)
{
    if (!holds(field, ",") || field.starts_with('(')) {
        return parseScalar(field);
    }
    std::string text(field);
    std::ranges::replace(text, ',', '.');
    return parseScalar(text);
}

/// A number, a number with a slip of the finger, or what a program writes for a missing one.
bool resemblesNumber(std::string_view field)
{
    const auto isDigit = [](char letter) { return letter >= '0' && letter <= '9'; };
    const auto digits = std::ranges::count_if(field, isDigit);
    const auto foreign = std::ranges::count_if(
        field, [&](char letter) { return !isDigit(letter) && !holds("+-.,eE", {&letter, 1}); });
    const bool isNumberedName = !field.empty() && field.front() >= 'A' && field.front() <= 'z' &&
                                !holds("lIOo", field.substr(0, 1)) && digits + 1 == std::ssize(field);
    const std::string lower = lowerCase(field);
    return scalarInField(field) ||
           (digits > 0 && !isNumberedName && (foreign <= 1 || (foreign <= 3 && field.front() < 'A'))) ||
           field == "l" || field == "O" || lower == "na" || lower == "n/a" || lower == "null" ||
           lower == "none" || field.starts_with("**") || field == "?";
}

/// NumPy and MATLAB print arrays in square brackets.
std::string_view withoutBrackets(std::string_view line)
{
    line.remove_prefix(std::min(line.find_first_not_of('['), line.size()));
    return trimmed(line.substr(0, line.find_last_not_of(']') + 1));
}

class TableTextParser {
public:
    TableTextParser(std::string_view text, const Source& source)
        : m_lines(text, source.name()), m_source(source)
    {
    }

    TableText parse()
    {
        while (const std::optional<std::string_view> whole = m_lines.next()) {
            if (m_lines.number() % 4096 == 0) {
                checkpoint();
            }
            if (const std::string_view line = withoutBrackets(trimmed(*whole));
                line.starts_with('#') || line.starts_with('%')) {
                readComment(line);
            } else if (split(line)) {
                m_table.lines == 0 && !isData() ? readHeading(line) : readRow(line);
            }
        }
        if (m_table.lines == 0) {
            throw m_source.error("it holds no table of numbers, and is in no other known format; Matrix "
                                 "Market is the safest to write");
        }
        if (m_groupingDoubt && !m_hasSureDecimalComma) {
            throw InputError(*m_groupingDoubt);
        }
        if (!m_hasSureCommaLine) {
            m_table.withDecimalCommas.reset();
        }
        m_table.imaginary.resize(m_table.imaginary.empty() ? 0 : m_table.real.size());
        return std::move(m_table);
    }

private:
    struct Heading {
        long line;
        std::string_view text;
        Index fields;
        Index numbers;
    };

    void readComment(std::string_view line)
    {
        if (line.starts_with("#N/A") || line.starts_with("#DIV/0") || line.starts_with("#VALUE") ||
            line.starts_with("#NUM!")) {
            throw m_lines.error(inQuotes(line) + " is a spreadsheet's error, not a number");
        }
        std::string text = lowerCase(line.substr(0, 200));
        std::ranges::replace_if(text, [](char letter) { return holds("#%=:(),x", {&letter, 1}); }, ' ');
        std::string_view rest = text;
        if (takeWord(rest, "size") || takeWord(rest, "shape") || takeWord(rest, "dimensions")) {
            const std::optional<Index> rows = takeInteger(rest);
            const std::optional<Index> columns = takeInteger(rest);
            if (m_table.size && columns && m_table.lines > 0) {
                throw m_lines.error("a second matrix begins here; give each a file of its own");
            }
            m_table.size =
                columns && trimmed(rest).empty() ? std::optional(std::array{*rows, *columns}) : m_table.size;
        } else if (takeWord(rest, "non zeros") || takeWord(rest, "nonzeros") || takeWord(rest, "nnz")) {
            m_table.entries = parseInteger(rest);
        } else if (m_table.lines == 0 && m_table.names.empty() &&
                   text.find_first_of("0123456789") == std::string::npos && split(trimmed(line.substr(1)))) {
            // NumPy writes a heading as a comment.
            std::ignore = readNamesOfColumns();
        }
    }

    /// False for a line with nothing on it.
    bool split(std::string_view line)
    {
        // A comma separates unless something else plainly does, and then it is a decimal comma.
        splitWords(line, m_fields);
        const bool hasBareBlank = m_fields.size() > 1 && !m_fields[0].ends_with(',') &&
                                  !m_fields[1].starts_with(',') && holds(line, ",") &&
                                  parseScalar(m_fields[0]);
        const char separator = holds(line, ";") ? ';' : ',';
        m_isSplitAtCommas = separator == ',' && !hasBareBlank && holds(line, ",");
        if (separator == ';' || m_isSplitAtCommas) {
            splitAt(separator, line);
        }
        for (std::string_view& field : m_fields) {
            if (field.size() > 1 && field.starts_with('"') && field.ends_with('"')) {
                field = trimmed(field.substr(1, field.size() - 2));
            }
        }
        while (!m_fields.empty() && m_fields.back().empty()) {
            m_fields.pop_back();
        }
        return !m_fields.empty();
    }

    void splitAt(char separator, std::string_view line)
    {
        m_fields.clear();
        bool isQuoted = false;
        bool isBracketed = false;
        for (std::size_t first = 0, at = 0; at <= line.size(); ++at) {
            if (at == line.size() || (line[at] == separator && !isQuoted && !isBracketed)) {
                m_fields.push_back(trimmed(line.substr(first, at - first)));
                first = at + 1;
            } else {
                isQuoted = isQuoted != (line[at] == '"');
                isBracketed = line[at] == '(' || (isBracketed && line[at] != ')');
            }
        }
    }

    /// A title may begin with a number, and a first row may have a mistake in it.
    [[nodiscard]] bool isData() const
    {
        const auto numbers =
            std::ranges::count_if(m_fields, [](auto field) { return scalarInField(field).has_value(); });
        return scalarInField(m_fields.front()) && 2 * numbers > std::ssize(m_fields) &&
               (m_fields.size() == 1 || scalarInField(m_fields[1]));
    }

    /// Whether the fields name the row and the column of an entry.
    bool readNamesOfColumns()
    {
        std::vector<std::string>& names = m_table.names;
        names.clear();
        std::ranges::transform(m_fields, std::back_inserter(names), lowerCase);
        const auto placeOf = [&](std::string_view word, std::string_view letter) {
            return std::ranges::find_if(
                       names,
                       [&](const std::string& name) { return name.starts_with(word) || name == letter; }) -
                   names.begin();
        };
        const Index row = placeOf("row", "i");
        const Index column = placeOf("col", "j");
        const bool namesPlace =
            (names.size() == 3 && row < 3 && column < 3) || (names.size() == 4 && row + column == 1);
        if (namesPlace) {
            m_table.places = {row, column, 3 - row - column};
        }
        return namesPlace;
    }

    /// MATLAB and Octave display a factor that all values share above them: "1.0e+03 *".
    bool readFactor(std::string_view line)
    {
        const std::optional<double> factor =
            line.ends_with('*') ? parseNumber(trimmed(line.substr(0, line.size() - 1))) : std::nullopt;
        if (factor) {
            m_factor = *factor;
            m_table.withDecimalCommas.reset();
            m_table.notes.push_back(fmt::format("All values are multiplied by the factor on line {}, {}.",
                                                m_lines.number(), formatNumber(*factor)));
        }
        return factor.has_value();
    }

    void readHeading(std::string_view line)
    {
        if (readFactor(line)) {
            return;
        }
        // The first column of a table that pandas or R wrote numbers its lines, and its heading may number
        // the others.
        Index next = m_fields.size() > 1 ? parseInteger(m_fields[1]).value_or(0) : 0;
        const auto isNext = [&](auto field) { return parseInteger(field) == next++; };
        const bool countsColumns = next <= 1 && std::all_of(m_fields.begin() + 1, m_fields.end(), isNext);
        const Index numbers = std::ranges::count_if(m_fields, resemblesNumber);
        m_skipsFirst = m_fields.size() > 1 && m_fields.front().empty() && (countsColumns || numbers == 0);
        m_fields.erase(m_fields.begin(), m_fields.begin() + (m_skipsFirst ? 1 : 0));
        if (!readNamesOfColumns() && m_headings.size() < 1000) {
            m_headings.push_back({m_lines.number(), line, std::ssize(m_fields), m_skipsFirst ? 0 : numbers});
        }
    }

    /// Once the width of the table is known, so is what an entry would look like.
    void judgeHeadings()
    {
        for (const auto& [line, text, fields, numbers] : m_headings) {
            if (numbers > 0 && 2 * numbers >= std::min<Index>(m_table.width, 3) && 2 * numbers >= fields) {
                throw InputError(fmt::format("{}, line {}", m_source.name(), line),
                                 inQuotes(text) + " seems to be an entry with a mistake in it; mend it or, "
                                                  "if it is a heading, begin it with #");
            }
        }
        if (!m_headings.empty()) {
            m_table.notes.push_back(fmt::format(
                "Line {}, {}, is taken for a heading{}.", m_headings.front().line,
                inQuotes(m_headings.front().text),
                m_headings.size() == 1 ? ""
                                       : fmt::format(", as is all up to line {}", m_headings.back().line)));
        }
    }

    void readRow(std::string_view line)
    {
        const std::span fields = std::span(m_fields).subspan(m_skipsFirst ? 1 : 0);
        if (m_table.lines++ == 0) {
            m_table.width = std::ssize(fields);
            judgeHeadings();
        }
        m_table.isWrapped = m_table.raggedness.empty() && std::ssize(fields) < m_table.width;
        if (std::ssize(fields) != m_table.width && m_table.raggedness.empty()) {
            const bool hasCommas = m_isSplitAtCommas || m_hadCommas;
            m_table.raggedness =
                m_lines
                    .error(fmt::format("this line has {} and the first has {}; {}",
                                       formatCount(std::ssize(fields), "field"), m_table.width,
                                       hasCommas
                                           ? "if numbers have decimal commas, separate them with semicolons"
                                           : "a table needs row, column and value on each line, or a whole "
                                             "row of the matrix"))
                    .what();
        }
        m_hadCommas = m_isSplitAtCommas;
        for (const std::string_view field : fields) {
            readField(field);
        }
        if (m_table.badIndex.empty() && m_table.raggedness.empty() &&
            (m_table.width == 3 || m_table.width == 4)) {
            checkIndices(fields);
        }
        readAsDecimalComma(line);
    }

    void readField(std::string_view field)
    {
        std::optional<Scalar> number = scalarInField(field);
        if (number) {
            number = Scalar{m_factor * number->real,
                            number->imaginary ? std::optional(m_factor * *number->imaginary) : std::nullopt};
        }
        if (!number || !number->isFinite()) {
            throw m_table.raggedness.empty()
                ? m_lines.error(inQuotes(field) + (number ? " is not finite" : " is not a number"))
                : InputError(m_table.raggedness);
        }
        if (number->imaginary) {
            m_table.imaginary.resize(m_table.real.size());
            m_table.imaginary.push_back(*number->imaginary);
        } else if (holds(field, ",")) {
            m_hasSureDecimalComma = m_hasSureDecimalComma || !looksGrouped(field);
            if (!m_groupingDoubt && looksGrouped(field)) {
                m_groupingDoubt =
                    m_lines.error("the comma in " + inQuotes(field) +
                                  " may be a decimal comma or group thousands; write a decimal point");
            }
        }
        m_table.real.push_back(number->real);
    }

    void checkIndices(std::span<const std::string_view> fields)
    {
        for (int k = 0; k < 2 && m_table.badIndex.empty(); ++k) {
            const Index place = m_table.places ? m_table.places->at(k) : k;
            if (const Index index = asIndex(m_table.real[m_table.real.size() - fields.size() + place]);
                index < 0 || index > largestFileDimension) {
                m_table.badIndex = m_lines
                                       .error(fmt::format("the index {} is not a whole number from 0 to {}; "
                                                          "the columns are read as row, column and value",
                                                          inQuotes(fields[place]), largestFileDimension))
                                       .what();
            }
        }
    }

    void readAsDecimalComma(std::string_view line)
    {
        const std::string_view last = m_fields.back();
        const bool isHalved = m_isSplitAtCommas && m_fields.size() > 1 && !holds(line, ".") &&
                              last.front() >= '0' && last.front() <= '9';
        m_table.mayEndInDecimalComma = m_table.mayEndInDecimalComma && isHalved;
        if (m_table.withDecimalCommas) {
            if (const std::optional<Scalar> number =
                    isHalved || m_fields.size() == 1 ? scalarInField(line) : std::nullopt) {
                m_table.withDecimalCommas->push_back(number->real);
                m_hasSureCommaLine = m_hasSureCommaLine || (isHalved && !looksGrouped(line));
                m_table.mayGroupThousands = isHalved ? !m_hasSureCommaLine : m_table.mayGroupThousands;
            } else {
                m_table.withDecimalCommas.reset();
                m_table.mayGroupThousands = false;
            }
        }
    }

    LineReader m_lines;
    Source m_source;
    TableText m_table;
    std::vector<std::string_view> m_fields;
    std::vector<Heading> m_headings;
    double m_factor = 1;
    bool m_isSplitAtCommas = false;
    bool m_hadCommas = false;
    bool m_skipsFirst = false;
    bool m_hasSureDecimalComma = false;
    bool m_hasSureCommaLine = false;
    std::optional<InputError> m_groupingDoubt;
};

} // namespace

TableText parseTableText(std::string_view text, const Source& source)
{
    return TableTextParser(text, source).parse();
}

} // namespace solverscope
