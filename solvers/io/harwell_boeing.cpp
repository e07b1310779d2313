#include "solvers/io/harwell_boeing.h"

#include "solvers/io/entries.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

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

/// The layout of a line: Fortran's (1P,4E20.12) has 4 fields of 20 characters.
struct FieldLayout {
    std::size_t count = 1;
    std::size_t width = 0;
};

FieldLayout layoutOf(std::string_view format)
{
    std::string text = lowerCase(format);
    std::erase(text, ' ');
    FieldLayout layout;
    if (const std::size_t letter = text.find_first_of("iedfg"); letter != std::string::npos) {
        const std::size_t repeat = text.find_last_not_of("0123456789", letter - 1) + 1;
        std::from_chars(text.data() + std::min(repeat, letter), text.data() + letter, layout.count);
        std::from_chars(text.data() + letter + (text[letter + 1] == 's' ? 2 : 1), text.data() + text.size(),
                        layout.width);
    }
    return layout;
}

/// Fortran drops the letter of an exponent with three digits: 0.1-100.
std::optional<double> parseFortranNumber(std::string_view field)
{
    const std::optional<double> plain = parseNumber(field);
    const std::size_t sign = field.find_last_of("+-");
    return plain || sign == 0 || sign == std::string_view::npos
               ? plain
               : parseNumber(fmt::format("{}e{}", field.substr(0, sign), field.substr(sign)));
}

class HarwellBoeingParser {
public:
    HarwellBoeingParser(std::string_view text, const std::string& name) : m_lines(text, name), m_name(name) {}

    Variables parse()
    {
        readHeader();
        const std::vector<double> starts = readBlock(m_layouts[0], m_columns + 1, "pointer", m_count + 1);
        const std::vector<double> rows = readBlock(m_layouts[1], m_count, "row index", m_rows);
        const std::vector<double> values =
            m_isPattern ? std::vector<double>(m_count, 1) : readBlock(m_layouts[2], m_count, "value");
        Entries entries(m_rows, m_columns, m_count, m_name);
        if (starts.back() != static_cast<double>(m_count + 1)) {
            throw InputError(m_name,
                             fmt::format("the last column pointer does not match the {} entries", m_count));
        }
        entries.addCompressed(
            m_columns, [&](Index j) { return std::lround(starts[j]) - 1; },
            [&](Index j, Index k) {
                const Index i = std::lround(rows[k]) - 1;
                entries.add(i, j, values[k]);
                if (m_mirror != 0 && i != j) {
                    entries.add(j, i, m_mirror * values[k]);
                }
            });
        Variables variables = {{"A", entries.take()}};
        if (m_hasRightHandSide) {
            const std::vector<double> b = readBlock(m_layouts[3], m_rows, "value of the right-hand side");
            variables.push_back({"b", share(Vector::Map(b.data(), m_rows).sparseView())});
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
        const double size = parseNumber(m_words[word]).value_or(-1);
        if (!(size >= 0) || size > 1e9 || size != std::floor(size)) {
            throw m_lines.error("the size " + inQuotes(m_words[word]) + " is not a whole number up to 10⁹");
        }
        return std::lround(size);
    }

    void readHeader()
    {
        bool announcesRightHandSide = false;
        while (!isTypeLine(nextLine("line of the header"))) {
            announcesRightHandSide = m_words.size() == 5 && parseNumber(m_words[4]).value_or(0) > 0;
        }
        const std::string type = lowerCase(m_words[0]);
        if (type[0] == 'c' || type[2] == 'e') {
            throw m_lines.error(type[0] == 'c' ? complexMatrixRefusal
                                               : "the matrix is given by elements; assemble it first");
        }
        m_isPattern = type[0] == 'p' || type[0] == 'q';
        m_mirror = static_cast<int>(type[1] == 's' || type[1] == 'h') - static_cast<int>(type[1] == 'z');
        m_rows = sizeAt(1);
        m_columns = sizeAt(2);
        m_count = sizeAt(3);
        if (m_columns + m_count > static_cast<Index>(m_lines.rest().size())) {
            throw m_lines.error(
                fmt::format("the file declares {} columns and {} entries but is too short to hold "
                            "them; it seems to be truncated",
                            m_columns, m_count));
        }
        readLayouts();
        if (announcesRightHandSide) {
            m_hasRightHandSide = lowerCase(trimmed(nextLine("line of the header"))).starts_with('f');
        }
    }

    void readLayouts()
    {
        const std::string_view line = nextLine("line of the header");
        for (std::size_t open = line.find('('); open != std::string_view::npos;
             open = line.find('(', open + 1)) {
            m_layouts.push_back(layoutOf(line.substr(open, line.find(')', open) - open)));
        }
        if (m_layouts.size() < (m_isPattern ? 2U : 3U) ||
            std::ranges::any_of(m_layouts,
                                [](const FieldLayout& one) { return one.count * one.width == 0; })) {
            throw m_lines.error("expected the Fortran formats of the data, such as (10I8) (10I8) (4E20.12)");
        }
        m_layouts.resize(4, FieldLayout(m_layouts.back()));
    }

    /// Fields may touch, and some writers do not keep the widths that they declare.
    void splitFields(std::string_view line, const FieldLayout& layout, std::size_t expected)
    {
        if (m_words.size() >= expected && m_words.size() <= layout.count) {
            return;
        }
        m_words.clear();
        for (; m_words.size() < layout.count && !trimmed(line).empty();
             line.remove_prefix(std::min(layout.width, line.size()))) {
            m_words.push_back(trimmed(line.substr(0, layout.width)));
        }
    }

    /// With `highest`, they must be whole numbers from 1 to that.
    std::vector<double> readBlock(const FieldLayout& layout, std::size_t count, const std::string& what,
                                  std::optional<Index> highest = {})
    {
        std::vector<double> numbers;
        while (numbers.size() < count) {
            checkpoint();
            const std::size_t expected = std::min(layout.count, count - numbers.size());
            splitFields(nextLine(what), layout, expected);
            if (m_words.size() < expected) {
                throw m_lines.error(
                    fmt::format("this line should hold {} numbers; it seems to be truncated", expected));
            }
            for (const std::string_view field : std::span(m_words).first(expected)) {
                const double number = parseFortranNumber(field).value_or(NAN);
                if (!std::isfinite(number)) {
                    throw m_lines.error(
                        fmt::format("the {} {} is not a finite number", what, inQuotes(field)));
                }
                if (highest &&
                    (number < 1 || number > static_cast<double>(*highest) || number != std::floor(number))) {
                    throw m_lines.error(
                        fmt::format("the {} {} is outside 1 to {}", what, inQuotes(field), *highest));
                }
                numbers.push_back(number);
            }
        }
        return numbers;
    }

    LineReader m_lines;
    std::string m_name;
    std::vector<std::string_view> m_words;
    std::vector<FieldLayout> m_layouts;
    Index m_rows = 0;
    Index m_columns = 0;
    Index m_count = 0;
    int m_mirror = 0; ///< a_ji = mirror · a_ij, or 0 without symmetry.
    bool m_isPattern = false;
    bool m_hasRightHandSide = false;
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

Variables parseHarwellBoeing(std::string_view text, const std::string& name)
{
    return HarwellBoeingParser(text, name).parse();
}

} // namespace solverscope
