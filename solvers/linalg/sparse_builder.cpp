#include "solvers/linalg/sparse_builder.h"

#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <numeric>
#include <ranges>

namespace solverscope {

void WorkRow::sort()
{
    constexpr std::size_t shortRow = 32;
    if (m_count > shortRow) {
        if (!std::ranges::is_sorted(columns())) {
            std::ranges::sort(std::span(m_columns).first(m_count));
        }
        return;
    }
    // Short rows come nearly in order, which suits an insertion sort.
    for (std::size_t next = 1; next < m_count; ++next) {
        const int column = m_columns[next];
        std::size_t place = next;
        for (; place > 0 && m_columns[place - 1] > column; --place) {
            m_columns[place] = m_columns[place - 1];
        }
        m_columns[place] = column;
    }
}

void WorkRow::clear()
{
    for (const int column : columns()) {
        m_present[column] = Presence::Absent;
        m_values[column] = 0;
    }
    m_count = 0;
}

SparseBuilder::SparseBuilder(Index rows, Index columns, Index expectedEntries) : m_matrix(rows, columns)
{
    m_matrix.data().resize(std::min<Index>(expectedEntries, mostMatrixEntries));
}

void SparseBuilder::grow()
{
    // Fill cannot be foreseen, so it is stopped here. While it moves, the matrix takes up to three times its
    // size.
    requireRoomForMatrix(static_cast<double>(m_entries + 1), "", "the fill of this set-up", 3);
    m_matrix.data().resize(std::min<Index>(2 * m_entries + 16, mostMatrixEntries));
}

void SparseBuilder::finishRow()
{

    m_matrix.outerIndexPtr()[++m_row] = static_cast<int>(m_entries);

    constexpr Index rowsBetweenChecks = 256;
    if (m_row % rowsBetweenChecks == 0) {
        checkpoint(static_cast<double>(m_row) / static_cast<double>(m_matrix.rows()));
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
    result.data().resize(m_entries);
    // Room that was never written takes no memory, so only much of it is worth a copy.
    if (result.data().allocatedSize() > 3 * m_entries) {
        result.data().squeeze();
    }
    return result;
}

SparseMatrix fromTriplets(Index rows, Index columns, const std::vector<Triplet>& triplets)
{
    requireRoomForMatrix(static_cast<double>(triplets.size()), "", "this matrix");
    // A counting sort by row, straight into the matrix. That is all for a file written by rows or by columns.
    SparseMatrix matrix(rows, columns);
    matrix.resizeNonZeros(std::ssize(triplets));
    int* const starts = matrix.outerIndexPtr();
    for (const Triplet& entry : triplets) {
        ++starts[entry.row];
    }
    std::partial_sum(starts, starts + rows + 1, starts);
    for (const Triplet& entry : triplets | std::views::reverse) {
        const int place = --starts[entry.row];
        matrix.innerIndexPtr()[place] = entry.column;
        matrix.valuePtr()[place] = entry.value;
    }
    checkpoint();
    const auto ascends = [&](Index row) {
        const std::span<const int> stored = rowOf(matrix, row).columns;
        return std::ranges::adjacent_find(stored, std::greater_equal()) == stored.end();
    };
    if (!std::ranges::all_of(std::views::iota(Index{0}, rows), ascends)) {
        SparseBuilder builder(rows, columns, std::ssize(triplets));
        WorkRow work(columns);
        for (Index row = 0; row < rows; ++row) {
            work.add(rowOf(matrix, row));
            builder.finishRow(work);
        }
        builder.take().swap(matrix);
    }
    return matrix;
}

} // namespace solverscope
