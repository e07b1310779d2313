#include "solvers/io/matrix_market.h"

#include "solvers/linalg/sparse_builder.h"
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
    MatrixMarketParser(std::string_view text, const std::string& name) : m_lines(text, name) {}

    SparseMatrix parse()
    {
        readBanner();
        readSize();
        m_entries.reserve(m_declared * (m_mirror == 0 ? 1 : 2));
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
        SparseMatrix matrix = fromTriplets(m_rows, m_columns, m_entries);
        if (!matrix.coeffs().allFinite()) {
            throw m_lines.error("repeated entries add up to a value that is not finite");
        }
        return matrix;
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
        const std::string field = bannerWord(3, "field", {"real", "double", "integer", "pattern", "complex"});
        if (field == "complex") {
            throw m_lines.error(complexMatrixRefusal);
        }
        m_isPattern = field == "pattern";
        if (m_isPattern && m_isArray) {
            throw m_lines.error("an array cannot be a pattern");
        }
        const std::string symmetry =
            bannerWord(4, "symmetry", {"general", "symmetric", "skew-symmetric", "hermitian"});
        if (symmetry != "general") {
            m_mirror = symmetry == "skew-symmetric" ? -1 : 1;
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
        if (m_mirror != 0 && m_rows != m_columns) {
            throw m_lines.error("a symmetric matrix must be square");
        }
        if (m_isArray) {
            m_declared = m_mirror == 0 ? m_rows * m_columns : m_rows * (m_rows + m_mirror) / 2;
            m_nextRow = m_mirror < 0 ? 1 : 0;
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

    void readCoordinateEntry()
    {
        requireWords(indexCount() + (m_isPattern ? 0 : 1), "an entry");
        const Index row = wholeNumber(0, "row index", 1, m_rows) - 1;
        const Index column = m_isVector ? 0 : wholeNumber(1, "column index", 1, m_columns) - 1;
        store(row, column, m_isPattern ? 1 : value(indexCount()));
    }

    /// Column by column; with symmetry, only the lower triangle.
    void readArrayEntry()
    {
        requireWords(1, "an entry of an array");
        if (const double entry = value(0); entry != 0) {
            store(m_nextRow, m_nextColumn, entry);
        }
        if (++m_nextRow == m_rows) {
            ++m_nextColumn;
            m_nextRow = m_mirror == 0 ? 0 : m_nextColumn + (m_mirror < 0 ? 1 : 0);
        }
    }

    void store(Index row, Index column, double entry)
    {
        if (row == column && m_mirror < 0 && entry != 0) {
            throw m_lines.error("a skew-symmetric matrix has no entries on its diagonal");
        }
        m_entries.push_back({static_cast<int>(row), static_cast<int>(column), entry});
        if (m_mirror != 0 && row != column) {
            m_entries.push_back({static_cast<int>(column), static_cast<int>(row), m_mirror * entry});
        }
    }

    LineReader m_lines;
    std::vector<std::string_view> m_words;
    bool m_isVector = false;
    bool m_isArray = false;
    bool m_isPattern = false;
    int m_mirror = 0; ///< a_ji = mirror · a_ij, or 0 without symmetry.
    Index m_rows = 0;
    Index m_columns = 0;
    Index m_declared = 0;
    Index m_nextRow = 0;
    Index m_nextColumn = 0;
    std::vector<Triplet> m_entries;
};

} // namespace

SparseMatrix parseMatrixMarket(std::string_view text, const std::string& name)
{
    return MatrixMarketParser(text, name).parse();
}

std::string toMatrixMarket(const SparseMatrix& matrix)
{
    std::string text = fmt::format("%%MatrixMarket matrix coordinate real general\n{} {} {}\n", matrix.rows(),
                                   matrix.cols(), matrix.nonZeros());
    for (Index i = 0; i < matrix.rows(); ++i) {
        checkpoint();
        const SparseRow row = rowOf(matrix, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            fmt::format_to(std::back_inserter(text), "{} {} {}\n", i + 1, row.columns[k] + 1, row.values[k]);
        }
    }
    return text;
}

std::string toMatrixMarket(const Vector& vector)
{
    return fmt::format("%%MatrixMarket matrix array real general\n{} 1\n{}\n", vector.size(),
                       fmt::join(vector.data(), vector.data() + vector.size(), "\n"));
}

} // namespace solverscope
