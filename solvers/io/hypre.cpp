#include "solvers/io/hypre.h"

#include "solvers/io/bytes.h"
#include "solvers/io/entries.h"
#include "solvers/io/matrix_market.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// The rows of one rank, and the columns of its block on the diagonal. Both ends belong to a range.
struct RankHeader {
    bool isMatrix = false;
    Index firstRow = 0;
    Index lastRow = -1;
    Index firstColumn = 0;
    Index lastColumn = 0;
    // Only a binary file has the rest.
    Index indexSize = 0;
    Index valueSize = 0;
    Index count = 0;
    Index totalRows = 0;
    bool isInterleaved = false;

    [[nodiscard]] bool isPlausible() const
    {
        return lastRow >= firstRow - 1 && lastColumn >= firstColumn - 1 &&
               lastRow - firstRow < largestFileDimension;
    }
};

/// Words of 64 bits. A matrix has 11: the version, the sizes of an index and of a value, the rows, columns
/// and entries in all, the entries here, and the two ranges. A vector has 8: the version, the size of a
/// value, the start and the end of its range, the length in all and here, the components, and whether they
/// are interleaved.
std::optional<RankHeader> binaryRankHeader(std::string_view bytes)
{
    const auto word = [&](std::size_t k) {
        return bytes.size() < 8 * k + 8
                   ? -1
                   : std::clamp<Index>(numberAt<std::int64_t>(bytes, 8 * k, std::endian::little), -1,
                                       Index{1} << 48);
    };
    const auto isSize = [](Index size) { return size == 4 || size == 8 || size == 16; };
    if (word(0) != 1 || !isSize(word(1)) || word(7) < 0) {
        return std::nullopt;
    }
    const RankHeader vector{false,   word(2), word(2) + word(5) - 1, 0, word(6) - 1, 0, word(1),
                            word(5), word(4), word(7) == 1};
    const bool mayBeVector = word(2) >= 0 && word(6) > 0 && word(6) < 1000 && word(7) <= 1 &&
                             word(5) <= word(4) && word(5) >= 0 && word(3) - word(2) <= word(5) &&
                             word(3) - word(2) >= word(5) - 1;
    if (mayBeVector && std::ssize(bytes) == 64 + word(5) * word(6) * word(1)) {
        return vector;
    }
    if (isSize(word(2)) && word(1) != 16 && word(6) >= 0 && bytes.size() >= 88) {
        return RankHeader{true, word(7), word(8), word(9), word(10), word(1), word(2), word(6), word(3)};
    }
    return mayBeVector ? std::optional(vector) : std::nullopt;
}

std::string_view nextFilledLine(LineReader& lines)
{
    while (const std::optional<std::string_view> line = lines.next()) {
        if (!trimmed(*line).empty()) {
            return trimmed(*line);
        }
    }
    return {};
}

std::vector<Index> integersIn(std::string_view line)
{
    std::vector<Index> numbers;
    while (const std::optional<Index> number = numbers.size() < 5 ? takeInteger(line) : std::nullopt) {
        numbers.push_back(*number);
    }
    return line.empty() ? numbers : std::vector<Index>();
}

/// The ranges. A vector with several components states their number on a second line.
std::optional<RankHeader> textRankHeader(LineReader& lines)
{
    std::vector<Index> range = integersIn(nextFilledLine(lines));
    if (range.size() == 1) {
        // A ParVector has the length in all, and then the start and the end of its range.
        const Index total = range[0];
        range = integersIn(nextFilledLine(lines));
        return range.size() == 2 && range[1] - range[0] <= total
                   ? std::optional(
                         RankHeader{.firstRow = range[0], .lastRow = range[1] - 1, .totalRows = total})
                   : std::nullopt;
    }
    if (range.size() == 4) {
        return RankHeader{true, range[0], range[1], range[2], range[3]};
    }
    if (range.size() != 2) {
        return std::nullopt;
    }
    RankHeader header{false, range[0], range[1]};
    LineReader ahead = lines;
    if (const std::vector<Index> shape = integersIn(nextFilledLine(ahead));
        shape.size() == 4 && shape[0] > 1 && shape[0] < 1000) {
        header.lastColumn = shape[0] - 1;
        lines = ahead;
    }
    return header;
}

/// A table of numbers may begin like a header, but then goes on with as many fields.
bool isHypreText(std::string_view text)
{
    LineReader lines(text, {});
    const std::optional<RankHeader> header = textRankHeader(lines);
    if (!header || !header->isPlausible()) {
        return false;
    }
    std::vector<std::string_view> words;
    splitWords(nextFilledLine(lines), words);
    if (words.empty()) {
        return header->lastRow < header->firstRow ||
               (header->isMatrix && header->firstRow == header->firstColumn &&
                header->lastRow == header->lastColumn);
    }
    const std::optional<Index> row = parseInteger(words[0]);
    if (words.size() < 2 || !row || *row < header->firstRow || *row > header->lastRow) {
        return false;
    }
    if (header->isMatrix) {
        return words.size() != 4 && parseInteger(words[1]);
    }
    Index next = *row + 1;
    for (std::string_view line = nextFilledLine(lines); takeInteger(line) == next;
         line = nextFilledLine(lines)) {
        ++next;
    }
    constexpr std::size_t printedLength = 18; // hypre prints 15 digits and an exponent.
    return *row == header->firstRow &&
           (words[1].size() > printedLength || (next == header->lastRow + 1 && next > *row + 1));
}

class HypreReader {
public:
    explicit HypreReader(const Source& source) : m_source(source), m_entries(source) {}

    void add(const Member& rank)
    {
        const Source part = m_source.member(rank.path);
        if (!rank.fault.empty()) {
            throw InputError(rank.fault);
        }
        const std::optional<RankHeader> binary = binaryRankHeader(rank.bytes);
        const std::string text = binary ? "" : decodeText(rank.bytes);
        LineReader lines(text, part.name());
        const std::optional<RankHeader> header = binary ? binary : textRankHeader(lines);
        if (!header || !header->isPlausible() || (m_first && header->isMatrix != m_first->isMatrix)) {
            throw part.error("it lacks the range of rows with which each of hypre's files begins");
        }
        if (m_first && header->firstRow != m_last.lastRow + 1) {
            throw part.error(fmt::format("its rows begin at {}, and those of the rank before end at {}; "
                                         "these files are not from one run of hypre",
                                         header->firstRow, m_last.lastRow));
        }
        m_first = m_first.value_or(*header);
        m_last = *header;
        binary ? readBinary(rank.bytes, part) : readText(lines);
    }

    [[nodiscard]] Variable take() const
    {
        const Index rows = m_last.lastRow + 1 - m_first->firstRow;
        const Index columns = m_last.lastColumn + 1 - m_first->firstColumn;
        if (m_entries.columns() > columns || m_last.totalRows > rows) {
            throw incomplete();
        }
        Variable variable = m_entries.take(rows, columns);
        variable.isDense = !m_last.isMatrix;
        if (m_isCutShort) {
            variable.notes.emplace_back(
                "The last rows of a rank have no entries; its file may be truncated.");
        }
        if (m_isPattern) {
            variable.notes.emplace_back(patternNote);
        }
        if (m_first->firstRow > 1) {
            variable.notes.push_back(fmt::format(
                "hypre's rows are counted from {}; if there were ranks before this one, they are missing.",
                m_first->firstRow));
        }
        return variable;
    }

private:
    [[nodiscard]] InputError incomplete() const
    {
        return m_source.error(fmt::format("this is a part of a system that hypre wrote, with the rows {} to "
                                          "{}; put the files of all its ranks "
                                          "(NAME.00000, NAME.00001, …) into one folder",
                                          m_first->firstRow, m_last.lastRow));
    }

    void store(Index row, Index column, const Scalar& value)
    {
        if (column < m_first->firstColumn) {
            throw incomplete();
        }
        m_entries.add(row - m_first->firstRow, column - m_first->firstColumn, value);
    }

    /// "1.5", or "1.5 , -2" from a complex build.
    Scalar textValue(std::string_view& rest, const LineReader& lines)
    {
        Scalar value = m_digits.take(rest, lines);
        if (takeWord(rest, ",")) {
            value.imaginary = m_digits.take(rest, lines).real;
        }
        return value;
    }

    void readText(LineReader& lines)
    {
        Index next = m_last.firstRow;
        for (std::string_view rest = nextFilledLine(lines); !rest.empty(); rest = nextFilledLine(lines)) {
            const std::optional<Index> row = takeInteger(rest);
            const std::optional<Index> column = m_last.isMatrix ? takeInteger(rest) : 0;
            if (!row || !column || *row < m_last.firstRow || *row > m_last.lastRow ||
                (!m_last.isMatrix && *row != next++)) {
                throw lines.error(fmt::format("expected an entry of hypre's rows {} to {}", m_last.firstRow,
                                              m_last.lastRow));
            }
            m_isPattern = m_entries.count() == 0 ? m_last.isMatrix && rest.empty() : m_isPattern;
            for (Index k = 0; k <= (m_last.isMatrix ? 0 : m_last.lastColumn); ++k) {
                store(*row, *column + k, m_isPattern ? Scalar{1} : textValue(rest, lines));
            }
            if (!rest.empty()) {
                throw lines.error(inQuotes(trimmed(rest)) + " follows the entry");
            }
            m_highestRow = std::max(m_highestRow.value_or(*row), *row);
        }
        if (m_last.lastRow >= m_last.firstRow && m_highestRow != m_last.lastRow) {
            m_isCutShort = true;
            if (!m_last.isMatrix) {
                throw lines.error(
                    fmt::format("the file ends before row {}; it seems to be truncated", m_last.lastRow));
            }
        }
    }

    /// A matrix has all rows, then all columns, then all values.
    void readBinary(std::string_view bytes, const Source& part)
    {
        const RankHeader& header = m_last;
        const Index components = header.isMatrix ? 1 : header.lastColumn + 1;
        const Index indices = header.isMatrix ? 88 : 64;
        const Index values = indices + 2 * header.count * header.indexSize;
        m_isPattern = header.isMatrix && header.count > 0 && std::ssize(bytes) == values;
        if (!m_isPattern && std::ssize(bytes) != values + header.count * components * header.valueSize) {
            throw part.error(fmt::format("its length does not fit the {} entries that hypre's header "
                                         "declares; it seems to be truncated",
                                         header.count));
        }
        const auto index = [&](Index k) {
            return header.indexSize == 4
                       ? Index{numberAt<std::int32_t>(bytes, indices + 4 * k, std::endian::little)}
                       : std::clamp<Index>(
                             numberAt<std::int64_t>(bytes, indices + 8 * k, std::endian::little), -1,
                             Index{1} << 48);
        };
        const auto value = [&](Index k) {
            const auto real = [&](Index at) {
                return numberAt<double>(bytes, values + 8 * at, std::endian::little);
            };
            if (header.valueSize == 4) {
                return Scalar{numberAt<float>(bytes, values + 4 * k, std::endian::little)};
            }
            return header.valueSize == 8 ? Scalar{real(k)} : Scalar{real(2 * k), real(2 * k + 1)};
        };
        for (Index k = 0; k < header.count * components; ++k) {
            if (header.isMatrix) {
                store(index(k), index(header.count + k), m_isPattern ? Scalar{1} : value(k));
            } else if (header.isInterleaved) {
                store(header.firstRow + k / components, k % components, value(k));
            } else {
                store(header.firstRow + k % header.count, k / header.count, value(k));
            }
        }
    }

    Source m_source;
    Entries m_entries;
    PrintedDigits m_digits;
    std::optional<RankHeader> m_first;
    RankHeader m_last;
    std::optional<Index> m_highestRow;
    bool m_isPattern = false;
    bool m_isCutShort = false;
};

} // namespace

bool isHypre(std::string_view bytes)
{
    return binaryRankHeader(bytes) || isHypreText(decodeText(std::string(bytes.substr(0, 1U << 20U))));
}

std::optional<RankName> rankNameOf(const std::string& name)
{
    const std::string whole = withoutCompression(name);
    const std::string own = whole.substr(0, whole.ends_with(".bin") ? whole.rfind('.') : whole.size());
    const std::size_t dot = own.find_last_not_of("0123456789");
    if (dot == std::string::npos || own[dot] != '.' || own.size() - dot < 6 || own.size() - dot > 8) {
        return std::nullopt;
    }
    return RankName{own.substr(0, dot), parseInteger(own.substr(dot + 1)).value_or(0)};
}

void refusePartOfParCsr(const std::string& path, const std::function<bool(const std::string&)>& exists,
                        const Source& source)
{
    const std::size_t dot = path.find_last_not_of("0123456789");
    if (dot == std::string::npos || path[dot] != '.' || dot + 1 == path.size()) {
        return;
    }
    std::string stem = path.substr(0, dot);
    if (stem.ends_with(".D") || stem.ends_with(".O") || stem.ends_with(".INFO")) {
        stem.erase(stem.rfind('.'));
    }
    if (exists(stem + ".INFO" + path.substr(dot)) && exists(stem + ".INFO.1")) {
        throw source.error(
            "this is one rank's piece of what HYPRE_ParCSRMatrixPrint or HYPRE_ParVectorPrint wrote; write "
            "the system with HYPRE_IJMatrixPrint and HYPRE_IJVectorPrint, or with hypre_ParCSRMatrixPrintIJ");
    }
}

Variable parseHypre(std::vector<Member> ranks, const Source& source)
{
    const auto rankOf = [](const Member& member) {
        return rankNameOf(member.path).value_or(RankName{{}, 0}).rank;
    };
    std::ranges::sort(ranks, {}, rankOf);
    HypreReader reader(source);
    for (Index rank = 0; rank < std::ssize(ranks); ++rank) {
        if (rankOf(ranks[rank]) != rank) {
            throw source.error(fmt::format(
                "hypre writes a file for each rank, and that of rank {0} ({1}.{0:05}) is {2}",
                std::min(rank, rankOf(ranks[rank])), rankNameOf(ranks[rank].path).value_or(RankName{}).stem,
                rankOf(ranks[rank]) > rank ? "missing; put it beside the others"
                                           : "there twice; remove one"));
        }
        reader.add(ranks[rank]);
    }
    Variable variable = reader.take();
    if (ranks.size() > 1) {
        variable.notes.push_back(fmt::format("{} is joined from the files of {} ranks.",
                                             rankNameOf(ranks[0].path).value_or(RankName{}).stem,
                                             ranks.size()));
    }
    return variable;
}

} // namespace solverscope
