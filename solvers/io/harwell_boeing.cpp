#include "solvers/io/harwell_boeing.h"

#include "solvers/io/entries.h"
#include "solvers/io/fortran_format.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace solverscope {
namespace {

/// "RUA  479  479  1910  0"
bool isTypeLine(std::string_view line)
{
    std::vector<std::string_view> words;
    splitWords(line, words);
    const std::string type = words.size() < 4 ? "" : lowerCase(words[0]);
    return type.size() == 3 && std::string_view("rcpiq").find(type[0]) != std::string_view::npos &&
           std::string_view("suhzr").find(type[1]) != std::string_view::npos &&
           (type[2] == 'a' || type[2] == 'e') && parseNumber(words[1]) && parseNumber(words[3]);
}

class HarwellBoeingParser {
public:
    HarwellBoeingParser(std::string_view text, const Source& source)
        : m_lines(text, source.name()), m_source(source)
    {
    }

    Variables parse()
    {
        readHeader();
        Variables variables = {
            readSparse(m_columns, m_count, m_isPattern ? nullptr : &m_formats[2], m_symmetry)};
        variables[0].sizeLine = m_sizeLine;
        if (m_vectorTypes.starts_with('m')) {
            variables.push_back(attempted({}, "b", [&] {
                return readSparse(m_vectorCount, m_vectorEntries, &m_formats[3], Symmetry::General);
            }));
        } else if (m_vectorTypes.starts_with('f')) {
            variables.push_back(readRightHandSides());
        }
        for (const auto& [letter, name] : {std::pair("g", "x0"), std::pair("x", "x")}) {
            if (holds(m_vectorTypes, letter)) {
                variables.push_back(attempted({}, name, [&] { return readDense(m_vectorCount); }));
            }
        }
        return variables;
    }

private:
    std::string_view nextLine(const std::string& expected)
    {
        while (const std::optional<std::string_view> line = m_lines.next()) {
            splitWords(*line, m_words);
            if (!m_words.empty()) {
                return *line;
            }
        }
        throw m_lines.error("the file ends before the last " + expected + "; it seems to be truncated");
    }

    [[nodiscard]] Index sizeAt(std::size_t word) const
    {
        const Index size = word < m_words.size() ? asIndex(parseNumber(m_words[word]).value_or(-1)) : 0;
        if (size < 0 || size > 1'000'000'000) {
            throw m_lines.error("the size " + inQuotes(m_words[word]) + " is not a whole number up to 10⁹");
        }
        return size;
    }

    void readHeader()
    {
        bool announcesVectors = false;
        while (!isTypeLine(nextLine("line of the header"))) {
            announcesVectors = m_words.size() == 5 && parseNumber(m_words[4]).value_or(0) > 0;
        }
        const std::string type = lowerCase(m_words[0]);
        if (type[2] == 'e') {
            throw m_lines.error("this Harwell-Boeing matrix is given by elements; assemble it first");
        }
        m_sizeLine = m_lines.number();
        m_isPattern = type[0] == 'p' || type[0] == 'q';
        m_isComplex = type[0] == 'c';
        if (type[1] != 'u' && type[1] != 'r') {
            m_symmetry = type[1] == 's'   ? Symmetry::Symmetric
                         : type[1] == 'h' ? Symmetry::Hermitian
                                          : Symmetry::Skew;
        }
        m_rows = sizeAt(1);
        m_columns = sizeAt(2);
        m_count = sizeAt(3);
        if (m_columns + m_count > static_cast<Index>(m_lines.rest().size())) {
            throw m_lines.error(
                fmt::format("the file declares {} columns and {} entries but is too short to hold "
                            "them; it seems to be truncated",
                            m_columns, m_count));
        }
        readFormats();
        if (announcesVectors) {
            std::string_view line = trimmed(nextLine("line of the header"));
            m_vectorTypes = lowerCase(line.substr(0, line.find_first_of("0123456789")));
            line.remove_prefix(m_vectorTypes.size());
            splitWords(line, m_words);
            m_vectorCount = std::max<Index>(1, sizeAt(0));
            m_vectorEntries = sizeAt(1);
        }
    }

    void readFormats()
    {
        const std::string_view line = nextLine("line of the header");
        std::size_t open = 0;
        int depth = 0;
        for (std::size_t at = 0; at < line.size() && m_formats.size() < 4; ++at) {
            const int outside = depth;
            depth += static_cast<int>(line[at] == '(') - static_cast<int>(line[at] == ')' && depth > 0);
            if (outside == 0 && depth == 1) {
                open = at;
            } else if (outside == 1 && depth == 0) {
                const std::string_view text = line.substr(open, at + 1 - open);
                const std::optional<FortranFormat> format = FortranFormat::parse(text);
                if (!format) {
                    throw m_lines.error(inQuotes(text) +
                                        " is no Fortran format for numbers, such as (4E20.12)");
                }
                m_formats.push_back(*format);
            }
        }
        if (m_formats.size() < (m_isPattern ? 2U : 3U)) {
            throw m_lines.error("expected the Fortran formats of the data, such as (10I8) (10I8) (4E20.12)");
        }
        m_formats.resize(4, FortranFormat(m_formats.back()));
    }

    /// Fields may touch, and some writers do not keep the widths that they declare. Tells whether this line
    /// does.
    bool splitFields(std::string_view line, const FortranLine& fields, std::size_t expected)
    {
        const auto textOf = [&](const FortranField& field) {
            return trimmed(line.substr(std::min(field.start, line.size()), field.width));
        };
        const bool goesBack = !std::ranges::is_sorted(fields, {}, &FortranField::start);
        if (m_words.size() >= expected && m_words.size() <= fields.size() && !goesBack && !holds(line, ",")) {
            return std::ranges::equal(m_words, std::span(fields).first(m_words.size()), {}, {}, textOf);
        }
        m_words.clear();
        for (std::size_t k = 0;
             k < fields.size() && (fields[k].start < line.size() || (goesBack && k < expected)); ++k) {
            m_words.push_back(textOf(fields[k]));
        }
        return true;
    }

    /// Fortran reads 400 under F8.2 as 4. But it never writes a number without its point, and a program in
    /// another language that does so means 400. So under E, D and G the point is implied only among as many
    /// digits.
    bool impliesPoint(std::string_view word, const FortranField& field, bool keepsColumns)
    {
        if (field.decimals == 0 || holds(word, ".") || holds(word, ",") || word == "0") {
            return false;
        }
        const bool implies =
            keepsColumns &&
            (field.isFixedPoint || (std::ssize(word) > field.decimals && !holds(word.substr(1), "e")));
        m_pointNote =
            implies
                ? "Values without a decimal point have it where their Fortran format implies it."
                : "Values without a decimal point are taken as they stand, although Fortran would imply one.";
        return implies;
    }

    /// With `highest`, they must be whole numbers from 1 to that.
    std::vector<double> readBlock(const FortranFormat& format, std::size_t count, const std::string& what,
                                  std::optional<Index> highest = {})
    {
        std::vector<double> numbers;
        for (std::size_t line = 0; numbers.size() < count; ++line) {
            checkpoint();
            const FortranLine& fields = format.line(line);
            const std::size_t expected = std::min(fields.size(), count - numbers.size());
            const bool keepsColumns = splitFields(nextLine(what), fields, expected);
            if (m_words.size() < expected) {
                throw m_lines.error(
                    fmt::format("this line should hold {} numbers; it seems to be truncated", expected));
            }
            for (std::size_t k = 0; k < expected; ++k) {
                const std::optional<double> number = parseFortranNumber(
                    m_words[k], fields[k], impliesPoint(m_words[k], fields[k], keepsColumns));
                if (!number || !std::isfinite(*number)) {
                    throw m_lines.error(
                        fmt::format("the {} {} is not a finite number", what, inQuotes(m_words[k])));
                }
                if (highest && (asIndex(*number) < 1 || asIndex(*number) > *highest)) {
                    throw m_lines.error(
                        fmt::format("the {} {} is outside 1 to {}", what, inQuotes(m_words[k]), *highest));
                }
                numbers.push_back(*number);
            }
        }
        return numbers;
    }

    [[nodiscard]] Scalar scalarIn(const std::vector<double>& values, Index k) const
    {
        return m_isComplex ? Scalar{values[2 * k], values[2 * k + 1]} : Scalar{values[k]};
    }

    /// `format` is that of the values; null for a pattern.
    Variable readSparse(Index columns, Index count, const FortranFormat* format, Symmetry symmetry)
    {
        const std::vector<double> starts = readBlock(m_formats[0], columns + 1, "pointer", count + 1);
        const std::vector<double> rows = readBlock(m_formats[1], count, "row index", m_rows);
        const std::vector<double> values = format == nullptr
                                               ? std::vector<double>(count, 1)
                                               : readBlock(*format, count * (m_isComplex ? 2 : 1), "value");
        if (asIndex(starts.back()) != count + 1) {
            throw m_source.error(fmt::format("the last column pointer does not match the {} entries", count));
        }
        Entries entries(m_source);
        entries.addCompressed(
            columns, count, [&](Index j) { return asIndex(starts[j]) - 1; },
            [&](Index j, Index k) { entries.add(asIndex(rows[k]) - 1, j, scalarIn(values, k)); });
        Variable variable = entries.take(m_rows, columns, symmetry);
        if (format == nullptr) {
            variable.notes.emplace_back(patternNote);
        }
        return withPointNote(std::move(variable));
    }

    Variable readDense(Index columns)
    {
        const std::vector<double> values =
            readBlock(m_formats[3], m_rows * columns * (m_isComplex ? 2 : 1), "value of a vector");
        return withPointNote(
            denseVariable(m_rows, columns, false, m_source, [&](Index k) { return scalarIn(values, k); }));
    }

    /// Writers differ in where they begin a line for a further one, so at least the first is read.
    Variable readRightHandSides()
    {
        const LineReader start = m_lines;
        Variable all = attempted({}, "b", [&] { return readDense(m_vectorCount); });
        if (all.matrix || m_vectorCount == 1) {
            return all;
        }
        m_lines = start;
        m_vectorTypes.clear();
        Variable first = attempted({}, "b", [&] { return readDense(1); });
        first.notes.push_back(
            fmt::format("Only the first of the {} right-hand sides can be read.", m_vectorCount));
        return first;
    }

    Variable withPointNote(Variable variable)
    {
        if (!m_pointNote.empty()) {
            variable.notes.emplace_back(std::exchange(m_pointNote, {}));
        }
        return variable;
    }

    LineReader m_lines;
    Source m_source;
    std::vector<std::string_view> m_words;
    /// Of the pointers, the indices, the values and the vectors.
    std::vector<FortranFormat> m_formats;
    long m_sizeLine = 0;
    Index m_rows = 0;
    Index m_columns = 0;
    Index m_count = 0;
    Symmetry m_symmetry = Symmetry::General;
    bool m_isPattern = false;
    bool m_isComplex = false;
    /// F for full or M for sparse right-hand sides, G for guesses and X for solutions.
    std::string m_vectorTypes;
    Index m_vectorCount = 0;
    Index m_vectorEntries = 0;
    std::string_view m_pointNote;
};

} // namespace

bool isHarwellBoeing(std::string_view text)
{
    LineReader lines(text.substr(0, 4096), {});
    // It is the third line, but there may be blank ones.
    for (int k = 0; k < 10; ++k) {
        if (isTypeLine(lines.next().value_or(""))) {
            return true;
        }
    }
    return false;
}

Variables parseHarwellBoeing(std::string_view text, const Source& source)
{
    return HarwellBoeingParser(text, source).parse();
}

} // namespace solverscope
