#include "solvers/linalg/sparse_builder.h"

#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <deque>
#include <numeric>
#include <ranges>
#include <utility>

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

void WorkRow::moveTo(int* columns, double* values)
{
    for (const int column : this->columns()) {
        *columns++ = column;
        *values++ = std::exchange(m_values[column], 0);
        m_present[column] = Presence::Absent;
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
    const Index room = m_matrix.data().size();
    requireRoomForMatrix(static_cast<double>(room + 1), "", "the fill of this set-up", 3);
    m_matrix.data().resize(m_entries);
    m_matrix.data().resize(std::min<Index>(2 * room + 16, mostMatrixEntries));
}

void SparseBuilder::makeRoomFor(Index entries)
{
    while (m_entries + entries > m_matrix.data().size()) {
        grow();
    }
}

void SparseBuilder::reportProgress() const
{
    checkpoint(static_cast<double>(m_row) / static_cast<double>(m_matrix.rows()));
}

void SparseBuilder::finishRow(WorkRow& row)
{
    row.sort();
    finishUnsortedRow(row);
}

void SparseBuilder::finishUnsortedRow(WorkRow& row)
{
    const Index count = std::ssize(row.columns());
    makeRoomFor(count);
    row.moveTo(m_matrix.innerIndexPtr() + m_entries, m_matrix.valuePtr() + m_entries);
    m_entries += count;
    finishRow();
}

void SparseBuilder::appendRowsOf(const SparseBuilder& other)
{
    makeRoomFor(other.m_entries);
    parallelPieces(other.m_entries, 2 * other.m_entries, [&](Index first, Index end) {
        std::copy_n(other.m_matrix.innerIndexPtr() + first, end - first,
                    m_matrix.innerIndexPtr() + m_entries + first);
        std::copy_n(other.m_matrix.valuePtr() + first, end - first, m_matrix.valuePtr() + m_entries + first);
    });
    for (Index row = 1; row <= other.m_row; ++row) {
        m_matrix.outerIndexPtr()[++m_row] = static_cast<int>(m_entries) + other.m_matrix.outerIndexPtr()[row];
    }
    m_entries += other.m_entries;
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

SparseMatrix builtByRows(Index rows, Index columns, Index expectedEntries, Index work,
                         const std::function<void(SparseBuilder&, Index, Index)>& fill)
{
    const Index pieces = threadsFor(work);
    std::deque<SparseBuilder> builders;
    builders.emplace_back(rows, columns, expectedEntries);
    if (pieces == 1) {
        fill(builders.front(), 0, rows);
        return builders.front().take();
    }
    for (Index piece = 1; piece < pieces; ++piece) {
        builders.emplace_back(rows / pieces + 1, columns, expectedEntries / pieces * 9 / 8);
    }
    runTasks(pieces,
             [&](Index piece) { fill(builders[piece], rows * piece / pieces, rows * (piece + 1) / pieces); });
    std::for_each(builders.begin() + 1, builders.end(),
                  [&](const SparseBuilder& piece) { builders.front().appendRowsOf(piece); });
    return builders.front().take();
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
