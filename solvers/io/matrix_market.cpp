#include "solvers/io/matrix_market.h"

#include "solvers/io/entries.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace solverscope {
namespace {

class MatrixMarketParser {
public:
    MatrixMarketParser(std::string_view text, const Source& source)
        : m_lines(text, source.name()), m_entries(source)
    {
    }

    Variable parse()
    {
        readBanner();
        readSize();
        const long sizeLine = m_lines.number();
        m_entries.reserve(m_declared);
        for (Index k = 0; k < m_declared; ++k) {
            if (k % 65536 == 0) {
                checkpoint(static_cast<double>(k) / static_cast<double>(m_declared));
            }

            if (!nextDataLine()) {
                throw m_lines.error(
                    fmt::format("the file ends after {} of the {} entries that it declares", k, m_declared));
            }
            m_isArray ? readArrayEntry() : readCoordinateEntry();
        }
        if (nextDataLine()) {
            throw m_lines.error(
                fmt::format("there are more than the {} entries that the file declares", m_declared));
        }
        Variable variable = m_entries.take(m_rows, m_columns, m_symmetry);
        variable.sizeLine = sizeLine;
        variable.isDense = m_isArray;
        if (m_isPattern) {
            variable.notes.emplace_back(patternNote);
        }
        return variable;
    }

private:
    /// Skips blank lines and comments.
    bool nextDataLine()
    {
        while (const std::optional<std::string_view> line = m_lines.next()) {
            splitWords(*line, m_words);
            if (!m_words.empty() && !m_words.front().starts_with('%')) {
                return true;
            }
        }
        return false;
    }

    [[nodiscard]] std::string bannerWord(std::size_t at, const char* role,
                                         const std::vector<std::string>& known) const
    {
        std::string word = at < m_words.size() ? lowerCase(m_words[at]) : "";
        if (std::ranges::find(known, word) == known.end()) {
            throw m_lines.error(fmt::format("unknown {} {} in the banner; expected one of {}", role,
                                            inQuotes(word), joined(known)));
        }
        return word;
    }

    void readBanner()
    {
        for (auto line = m_lines.next(); line; line = m_lines.next()) {
            splitWords(*line, m_words);
            if (!m_words.empty()) {
                break;
            }
        }
        const std::string first = m_words.empty() ? "" : lowerCase(m_words.front());
        if (first != "%%matrixmarket" && first != "%matrixmarket") {
            throw m_lines.error("a Matrix Market file begins with a banner such as "
                                "'%%MatrixMarket matrix coordinate real general'");
        }
        m_isVector = bannerWord(1, "object", {"matrix", "vector"}) == "vector";
        m_isArray = bannerWord(2, "format", {"coordinate", "array"}) == "array";
        const std::string field =
            bannerWord(3, "field", {"real", "double", "integer", "unsigned-integer", "pattern", "complex"});
        m_isComplex = field == "complex";
        m_isPattern = field == "pattern";
        if (m_isPattern && m_isArray) {
            throw m_lines.error("an array cannot be a pattern");
        }
        const std::string symmetry =
            bannerWord(4, "symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
        if (symmetry != "general") {
            m_symmetry = symmetry == "symmetric"   ? Symmetry::Symmetric
                         : symmetry == "hermitian" ? Symmetry::Hermitian
                                                   : Symmetry::Skew;
        }
    }

    void requireWords(std::size_t count, const char* what) const
    {
        if (m_words.size() != count) {
            throw m_lines.error(fmt::format("{} takes {}, and this line has {}", what,
                                            formatCount(static_cast<Index>(count), "number"),
                                            m_words.size()));
        }
    }

    [[nodiscard]] Index wholeNumber(std::size_t at, const char* what, Index lowest, Index highest) const
    {
        const std::string_view word = m_words[at].substr(m_words[at].starts_with('+') ? 1 : 0);
        Index value = 0;
        const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
        if (error == std::errc::invalid_argument || end != word.data() + word.size()) {
            throw m_lines.error(fmt::format("the {} {} is not a whole number", what, inQuotes(word)));
        }
        if (error != std::errc() || value < lowest || value > highest) {
            const bool fromZero =
                error == std::errc() && value == 0 && std::string_view(what).ends_with("index");
            throw m_lines.error(fmt::format("the {} {} is outside {} to {}{}", what, inQuotes(word), lowest,
                                            highest, fromZero ? "; Matrix Market counts from 1" : ""));
        }
        return value;
    }

    [[nodiscard]] double value(std::size_t at) const
    {
        const std::optional<double> number = parseNumber(m_words[at]);
        if (!number) {
            const bool comma = m_words[at].find(',') != std::string_view::npos;
            throw m_lines.error(fmt::format("{} is not a number{}", inQuotes(m_words[at]),
                                            comma ? "; write a decimal point and no commas" : ""));
        }
        if (!std::isfinite(*number)) {
            throw m_lines.error(fmt::format("the value {} is not finite", inQuotes(m_words[at])));
        }
        return *number;
    }

    void readSize()
    {
        if (!nextDataLine()) {
            throw m_lines.error("the file ends before the line that gives the size");
        }
        requireWords(indexCount() + (m_isArray ? 0 : 1), "the size line");
        m_rows = wholeNumber(0, "number of rows", 1, largestFileDimension);
        m_columns = m_isVector ? 1 : wholeNumber(1, "number of columns", 1, largestFileDimension);
        if (m_symmetry != Symmetry::General && m_rows != m_columns) {
            throw m_lines.error("a symmetric matrix must be square");
        }
        if (m_isArray) {
            m_declared = m_symmetry == Symmetry::General
                             ? m_rows * m_columns
                             : m_rows * (m_rows + (m_symmetry == Symmetry::Skew ? -1 : 1)) / 2;
            m_nextRow = firstRowOf(0);
        } else {
            m_declared = wholeNumber(indexCount(), "number of entries", 0, 1'000'000'000);
        }
        // Checked before anything is allocated: an entry takes at least a digit and a line end.
        if (m_declared > static_cast<Index>(m_lines.rest().size() + 1) / 2) {
            throw m_lines.error(fmt::format("the file declares {} entries but is too short to hold them; "
                                            "it seems to be truncated",
                                            m_declared));
        }

        if (std::max(m_rows, m_columns) > 2 * m_declared + mostEmptyRows) {
            throw m_lines.error(
                fmt::format("a size of {} × {} with only {} entries leaves over {} rows or columns empty",
                            m_rows, m_columns, m_declared, formatCount(mostEmptyRows)));
        }
    }

    [[nodiscard]] std::size_t indexCount() const { return m_isVector ? 1 : 2; }
    [[nodiscard]] std::size_t valueCount() const { return m_isComplex ? 2 : 1; }

    [[nodiscard]] Scalar scalar(std::size_t at) const
    {
        return {value(at), m_isComplex ? std::optional(value(at + 1)) : std::nullopt};
    }

    /// With symmetry, an array has only the lower triangle.
    [[nodiscard]] Index firstRowOf(Index column) const
    {
        return m_symmetry == Symmetry::General ? 0 : column + (m_symmetry == Symmetry::Skew ? 1 : 0);
    }

    void readCoordinateEntry()
    {
        requireWords(indexCount() + (m_isPattern ? 0 : valueCount()), "an entry");
        const Index row = wholeNumber(0, "row index", 1, m_rows) - 1;
        const Index column = m_isVector ? 0 : wholeNumber(1, "column index", 1, m_columns) - 1;
        store(row, column, m_isPattern ? Scalar{1} : scalar(indexCount()));
    }

    /// Column by column.
    void readArrayEntry()
    {
        requireWords(valueCount(), "an entry of an array");
        if (const Scalar entry = scalar(0); !entry.isZero() || (m_isComplex && m_entries.count() == 0)) {
            store(m_nextRow, m_nextColumn, entry);
        }
        if (++m_nextRow == m_rows) {
            ++m_nextColumn;
            m_nextRow = firstRowOf(m_nextColumn);
        }
    }

    void store(Index row, Index column, const Scalar& entry)
    {
        if (row == column && m_symmetry == Symmetry::Skew && !entry.isZero()) {
            throw m_lines.error("a skew-symmetric matrix has no entries on its diagonal");
        }
        m_entries.add(row, column, entry);
    }

    LineReader m_lines;
    std::vector<std::string_view> m_words;
    bool m_isVector = false;
    bool m_isArray = false;
    bool m_isPattern = false;
    bool m_isComplex = false;
    Symmetry m_symmetry = Symmetry::General;
    Index m_rows = 0;
    Index m_columns = 0;
    Index m_declared = 0;
    Index m_nextRow = 0;
    Index m_nextColumn = 0;
    Entries m_entries;
};

} // namespace

bool isMatrixMarket(std::string_view text)
{
    const std::string_view start = trimmed(text.substr(0, 4096));
    const std::string first =
        lowerCase(start.substr(0, std::min<std::size_t>(start.find_first_of("\r\n"), 80)));
    return first.starts_with("%%matrix") || holds(lowerCase(start.substr(0, 80)), "matrixmarket") ||
           holds(first, "matrix coordinate") || holds(first, "matrix array");
}

Variable parseMatrixMarket(std::string_view text, const Source& source)
{
    return MatrixMarketParser(text, source).parse();
}

std::string toMatrixMarket(const SparseMatrix& matrix, const SparseMatrix* imaginary)
{
    std::string text = fmt::format("%%MatrixMarket matrix coordinate {} general\n{} {} {}\n",
                                   imaginary != nullptr ? "complex" : "real", matrix.rows(), matrix.cols(),
                                   matrix.nonZeros());
    for (Index i = 0; i < matrix.rows(); ++i) {
        checkpoint();
        const SparseRow row = rowOf(matrix, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            fmt::format_to(std::back_inserter(text), "{} {} {}", i + 1, row.columns[k] + 1, row.values[k]);
            text += imaginary != nullptr ? fmt::format(" {}\n", rowOf(*imaginary, i).values[k]) : "\n";
        }
    }
    return text;
}

std::string toMatrixMarket(const Vector& vector, bool isComplex)
{
    const Index parts = isComplex ? 2 : 1;
    std::string text = fmt::format("%%MatrixMarket matrix array {} general\n{} 1\n",
                                   isComplex ? "complex" : "real", vector.size() / parts);
    for (Index k = 0; k < vector.size(); ++k) {
        fmt::format_to(std::back_inserter(text), "{}{}", vector[k], (k + 1) % parts == 0 ? '\n' : ' ');
    }
    return text;
}

} // namespace solverscope
