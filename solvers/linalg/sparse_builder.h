#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// A sparse row under construction, with constant-time access by column.
class WorkRow {
public:
    explicit WorkRow(Index columns)
        : m_values(columns, 0.0), m_present(columns, Presence::Absent), m_columns(columns + 1)
    {
    }

    /// Adds to an entry and tells whether that created it. Nothing branches on that, since it cannot be
    /// foreseen.
    bool add(int column, double value)
    {
        const bool isNew = !contains(column);
        m_present[column] = Presence::Present;
        m_values[column] += value;
        m_columns[m_count] = column;
        m_count += isNew ? 1 : 0;
        return isNew;
    }

    void add(const SparseRow& row, double factor = 1)
    {
        // In a product most entries exist already, so here a branch is the quicker.
        std::size_t count = m_count;
        for (std::size_t k = 0; k < row.size(); ++k) {
            const int column = row.columns[k];
            if (m_present[column] == Presence::Absent) {
                m_present[column] = Presence::Present;
                m_columns[count++] = column;
            }
            m_values[column] += factor * row.values[k];
        }
        m_count = count;
    }

    [[nodiscard]] bool contains(int column) const { return m_present[column] == Presence::Present; }
    /// Zero where there is no entry. Write only to entries that exist.
    [[nodiscard]] double& operator[](int column) { return m_values[column]; }
    [[nodiscard]] double operator[](int column) const { return m_values[column]; }
    /// In order of creation, until `sort` is called.
    [[nodiscard]] std::span<const int> columns() const { return {m_columns.data(), m_count}; }

    void sort();
    void clear();
    /// Writes out the entries in the order of `columns()`, and clears them.
    void moveTo(int* columns, double* values);

private:
    /// Not a plain char, a write to which would make the compiler read everything else again.
    enum class Presence : char { Absent, Present };

    std::vector<double> m_values;
    std::vector<Presence> m_present;
    std::vector<int> m_columns;
    std::size_t m_count = 0;
};

/// Builds a sparse matrix row by row. Finished rows can be read back, as a factorisation needs.
class SparseBuilder {
public:
    SparseBuilder(Index rows, Index columns, Index expectedEntries = 0);

    /// Appends to the current row; columns must ascend.
    void append(int column, double value)
    {
        if (m_entries == m_matrix.data().size()) {
            grow();
        }
        m_matrix.innerIndexPtr()[m_entries] = column;
        m_matrix.valuePtr()[m_entries++] = value;
    }
    /// Ends the current row. Throws `Cancelled` when the work is no longer wanted.
    void finishRow()
    {
        m_matrix.outerIndexPtr()[++m_row] = static_cast<int>(m_entries);
        if (constexpr Index rowsBetweenChecks = 256; m_row % rowsBetweenChecks == 0) {
            reportProgress();
        }
    }
    /// Appends all of `row`, ends the row and clears `row`.
    void finishRow(WorkRow& row);
    /// The same without sorting, for a matrix that is only the right factor of a product.
    void finishUnsortedRow(WorkRow& row);
    /// Appends the rows that another builder has finished.
    void appendRowsOf(const SparseBuilder& other);

    [[nodiscard]] SparseRow row(Index index) const { return rowOf(m_matrix, index); }
    [[nodiscard]] SparseMatrix take();

private:
    /// Throws an `InputError` if the matrix would not fit.
    void grow();
    void makeRoomFor(Index entries);
    void reportProgress() const;

    SparseMatrix m_matrix;
    Index m_row = 0;
    Index m_entries = 0;
};

/// The matrix whose rows [first, end) `fill` appends to a builder. Where `work` repays it, pieces are built
/// on all cores and joined.
[[nodiscard]] SparseMatrix
builtByRows(Index rows, Index columns, Index expectedEntries, Index work,
            const std::function<void(SparseBuilder&, Index first, Index end)>& fill);

struct Triplet {
    int row;
    int column;
    double value;
};

/// Sums duplicates and keeps stored zeros.
[[nodiscard]] SparseMatrix fromTriplets(Index rows, Index columns, const std::vector<Triplet>& triplets);

} // namespace solverscope
