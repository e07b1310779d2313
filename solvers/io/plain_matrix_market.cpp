#include "solvers/io/plain_matrix_market.h"

#include "solvers/io/source.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"

#include <array>
#include <charconv>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <numeric>
#include <sstream>

namespace solverscope {
namespace {

class PlainEntries {
public:
    PlainEntries(Index size, Index count) : m_matrix(size, size), m_rows(count)
    {
        m_matrix.resizeNonZeros(count);
    }

    /// `lines` ends with a line end. False if one of them is not a plain entry.
    bool add(std::string_view lines)
    {
        const char* at = lines.data();
        const char* const end = at + lines.size();
        const auto skipBlanks = [&] {
            while (*at == ' ') {
                ++at;
            }
        };
        const auto index = [&, size = m_matrix.rows()] {
            Index value = 0;
            for (skipBlanks(); *at >= '0' && *at <= '9' && value <= size; ++at) {
                value = 10 * value + (*at - '0');
            }
            return static_cast<int>(value <= size && *at == ' ' ? value : 0) - 1;
        };
        for (; at != end; ++at, ++m_count) {
            const int row = index();
            const int column = index();
            skipBlanks();
            double value = 0;
            const auto [after, error] = std::from_chars(at, end, value);
            at = after + (*after == '\r' ? 1 : 0);
            if (std::min(row, column) < 0 || error != std::errc() || *at != '\n' || !std::isfinite(value) ||
                m_count == m_rows.size()) {
                return false;
            }
            m_rows[m_count] = row;
            m_matrix.innerIndexPtr()[m_count] = column;
            m_matrix.valuePtr()[m_count] = value;
            const std::pair place(row, column);
            m_ascends = m_ascends && m_last < place;
            m_last = place;
        }
        return true;
    }

    [[nodiscard]] SparsePtr take(bool isSymmetric)
    {
        if (m_count != m_rows.size()) {
            return nullptr;
        }
        if (m_ascends && !isSymmetric) {
            int* const starts = m_matrix.outerIndexPtr();
            for (const int row : m_rows) {
                ++starts[row + 1];
            }
            std::partial_sum(starts, starts + m_matrix.rows() + 1, starts);
            return share(std::move(m_matrix));
        }
        std::vector<Triplet> triplets;
        triplets.reserve(m_count * (isSymmetric ? 2 : 1));
        for (std::size_t k = 0; k < m_count; ++k) {
            const Triplet entry = triplets.emplace_back(
                Triplet{m_rows[k], m_matrix.innerIndexPtr()[k], m_matrix.valuePtr()[k]});
            if (isSymmetric && entry.row != entry.column) {
                triplets.push_back({entry.column, entry.row, entry.value});
            }
        }
        const Index size = m_matrix.rows();
        SparseMatrix().swap(m_matrix);
        const SparsePtr matrix = share(fromTriplets(size, size, triplets));
        // Entries that meet in one place need a note, or must not be summed at all.
        return matrix->nonZeros() == std::ssize(triplets) ? matrix : nullptr;
    }

private:
    SparseMatrix m_matrix;
    std::vector<int> m_rows;
    std::size_t m_count = 0;
    std::pair<int, int> m_last = {-1, -1};
    bool m_ascends = true;
};

/// The next line without its end; empty if it is too long to belong to a plain file.
std::string headerLine(std::istream& file)
{
    std::array<char, 1026> line = {};
    file.getline(line.data(), line.size());
    const std::string text = file ? line.data() : "";
    return text.ends_with('\r') ? text.substr(0, text.size() - 1) : text;
}

} // namespace

SparsePtr readPlainMatrixMarket(const std::string& path)
{
    std::error_code error;
    const auto bytes = static_cast<Index>(std::filesystem::file_size(path, error));
    if (error) {
        return nullptr;
    }
    std::ifstream file(path, std::ios::binary);
    std::string line = headerLine(file);
    const bool isSymmetric = line == "%%MatrixMarket matrix coordinate real symmetric";
    if (!isSymmetric && line != "%%MatrixMarket matrix coordinate real general") {
        return nullptr;
    }
    while (line.starts_with('%')) {
        line = headerLine(file);
    }
    Index size = 0;
    Index columns = 0;
    Index count = 0;
    std::istringstream numbers(line);
    constexpr Index shortestLine = 6;
    if (line.find_first_not_of("0123456789 ") != std::string::npos ||
        !(numbers >> size >> columns >> count) || !numbers.eof() || size != columns || size < 1 ||
        size > largestFileDimension || count < size ||
        count > std::min<Index>(bytes / shortestLine, 1'000'000'000) ||
        5 * bytesPerEntry * static_cast<double>(count) > memoryLimit()) {
        return nullptr;
    }

    PlainEntries entries(size, count);
    std::string buffer(std::size_t{1} << 18U, '\0');
    std::size_t kept = 0;
    for (Index done = 0; file; done += file.gcount()) {
        checkpoint(static_cast<double>(done) / static_cast<double>(bytes));
        file.read(buffer.data() + kept, static_cast<std::streamsize>(buffer.size() - kept));
        const std::string_view text(buffer.data(), kept + file.gcount());
        const std::size_t whole = text.rfind('\n') + 1;
        if ((whole == 0 && !text.empty()) || !entries.add(text.substr(0, whole))) {
            return nullptr;
        }
        kept = text.size() - whole;
        std::ranges::copy(text.substr(whole), buffer.begin());
    }
    return kept == 0 && !file.bad() ? entries.take(isSymmetric) : nullptr;
}

} // namespace solverscope
