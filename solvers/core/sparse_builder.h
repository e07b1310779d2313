#pragma once

#include "solvers/core/algebra.h"

namespace solverscope {

/// A sparse row under construction, with constant-time access by column.
class WorkRow {
public:
    explicit WorkRow(Index columns) : m_values(columns, 0.0), m_present(columns, 0) {}

    /// Adds to an entry and tells whether that created it.
    bool add(int column, double value)
    {
        if (m_present[column] != 0) {
            m_values[column] += value;
            return false;
        }
        m_present[column] = 1;
        m_values[column] = value;
        m_columns.push_back(column);
        return true;
    }

    void add(const SparseRow& row, double factor = 1)
    {
        for (std::size_t k = 0; k < row.size(); ++k) {
            add(row.columns[k], factor * row.values[k]);
        }
    }

    [[nodiscard]] bool contains(int column) const { return m_present[column] != 0; }
    /// Zero where there is no entry. Write only to entries that exist.
    [[nodiscard]] double& operator[](int column) { return m_values[column]; }
    [[nodiscard]] double operator[](int column) const { return m_values[column]; }
    /// In order of creation, until `sort` is called.
    [[nodiscard]] const std::vector<int>& columns() const { return m_columns; }

    void sort();
    void clear();

private:
    std::vector<double> m_values;
    std::vector<char> m_present;
    std::vector<int> m_columns;
};

/// Builds a sparse matrix row by row. Finished rows can be read back, as a factorisation needs.
class SparseBuilder {
public:
    SparseBuilder(Index rows, Index columns, Index expectedEntries = 0);

    /// Appends to the current row; columns must ascend.
    void append(int column, double value) { m_matrix.data().append(value, column); }
    /// Ends the current row. Throws `Cancelled` when the work is no longer wanted.
    void finishRow();
    /// Appends all of `row`, ends the row and clears `row`.
    void finishRow(WorkRow& row);

    [[nodiscard]] SparseRow row(Index index) const { return rowOf(m_matrix, index); }
    [[nodiscard]] SparseMatrix take();

private:
    SparseMatrix m_matrix;
    Index m_row = 0;
};

struct Triplet {
    int row;
    int column;
    double value;
};

/// Sums duplicates and keeps stored zeros.
[[nodiscard]] SparseMatrix fromTriplets(Index rows, Index columns, const std::vector<Triplet>& triplets);

} // namespace solverscope
