#include "solvers/core/sparse_builder.h"

#include "solvers/core/memory.h"
#include "solvers/core/monitor.h"

#include <algorithm>
#include <numeric>

namespace solverscope {

void WorkRow::sort()
{
    if (!std::ranges::is_sorted(m_columns)) {
        std::ranges::sort(m_columns);
    }
}

void WorkRow::clear()
{
    for (const int column : m_columns) {
        m_present[column] = 0;
        m_values[column] = 0;
    }
    m_columns.clear();
}

SparseBuilder::SparseBuilder(Index rows, Index columns, Index expectedEntries) : m_matrix(rows, columns)
{
    m_matrix.reserve(expectedEntries);
    preferHugePages(m_matrix.valuePtr(), expectedEntries * sizeof(double));
    preferHugePages(m_matrix.innerIndexPtr(), expectedEntries * sizeof(int));
}

void SparseBuilder::finishRow()
{
    const Index entries = m_matrix.data().size();
    m_matrix.outerIndexPtr()[++m_row] = static_cast<int>(entries);

    constexpr Index rowsBetweenChecks = 256;
    if (m_row % rowsBetweenChecks == 0) {
        checkpoint(static_cast<double>(m_row) / static_cast<double>(m_matrix.rows()));
        // Fill cannot be foreseen, so it is stopped while there is still room to grow once more.
        requireRoomForMatrix(3 * static_cast<double>(entries), "", "the fill of this set-up");
    }
}

void SparseBuilder::finishRow(WorkRow& row)
{
    row.sort();
    for (const int column : row.columns()) {
        append(column, row[column]);
    }
    row.clear();
    finishRow();
}

SparseMatrix SparseBuilder::take()
{
    SparseMatrix result;
    result.swap(m_matrix);
    if (result.data().allocatedSize() > result.data().size() * 5 / 4) {
        result.data().squeeze();
    }
    return result;
}

SparseMatrix fromTriplets(Index rows, Index columns, const std::vector<Triplet>& triplets)
{
    std::vector<std::size_t> end(rows + 1, 0);
    for (const Triplet& entry : triplets) {
        ++end[entry.row + 1];
    }
    std::partial_sum(end.begin(), end.end(), end.begin());
    std::vector<int> byRow(triplets.size());
    for (std::size_t k = 0; k < triplets.size(); ++k) {
        byRow[end[triplets[k].row]++] = static_cast<int>(k);
    }

    SparseBuilder builder(rows, columns, std::ssize(triplets));
    WorkRow work(columns);
    std::size_t next = 0;
    for (Index row = 0; row < rows; ++row) {
        for (; next < end[row]; ++next) {
            work.add(triplets[byRow[next]].column, triplets[byRow[next]].value);
        }
        builder.finishRow(work);
    }
    return builder.take();
}

} // namespace solverscope
