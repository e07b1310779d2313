#include "solvers/io/entries.h"

#include "solvers/io/matrix_market.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/memory.h"

#include <fmt/format.h>

#include <cmath>

namespace solverscope {

Entries::Entries(Index rows, Index columns, Index count, std::string name)
    : m_rows(rows), m_columns(columns), m_count(count), m_name(std::move(name))
{
    if (std::min(rows, columns) < 1 || std::max(rows, columns) > largestFileDimension) {
        throw InputError(m_name, fmt::format("a size of {} × {} is outside the limits of 1 and {}", rows,
                                             columns, largestFileDimension));
    }
    if (std::max(rows, columns) > 2 * count + mostEmptyRows) {
        throw InputError(
            m_name, fmt::format("a size of {} × {} with only {} entries leaves over {} rows or columns empty",
                                rows, columns, count, mostEmptyRows));
    }
    requireRoomForMatrix(static_cast<double>(count), m_name.c_str(), "its matrix");
}

void Entries::add(Index row, Index column, double value)
{
    if (row < 0 || row >= m_rows || column < 0 || column >= m_columns) {
        throw InputError(m_name, fmt::format("entry {} lies outside the {} × {} matrix",
                                             m_triplets.size() + 1, m_rows, m_columns));
    }
    if (!std::isfinite(value)) {
        throw InputError(m_name,
                         fmt::format("the value in row {}, column {} is not finite", row + 1, column + 1));
    }
    m_triplets.push_back({static_cast<int>(row), static_cast<int>(column), value});
}

void Entries::requireSpan(Index line, Index first, Index end) const
{
    if (first < 0 || end < first || end > m_count || (line == 0 && first != 0)) {
        throw InputError(m_name,
                         fmt::format("the pointers of row or column {} do not ascend within the {} entries",
                                     line + 1, m_count));
    }
}

SparsePtr Entries::take() const
{
    SparsePtr matrix = share(fromTriplets(m_rows, m_columns, m_triplets));
    if (!matrix->coeffs().allFinite()) {
        throw InputError(m_name, "repeated entries add up to a value that is not finite");
    }
    return matrix;
}

} // namespace solverscope
