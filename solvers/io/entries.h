#pragma once

#include "solvers/linalg/sparse_builder.h"

#include <string>

namespace solverscope {

/// Collects the entries of a binary file, and refuses what no matrix can hold.
class Entries {
public:
    /// `count` must already be known to fit in the file. `name` is for messages.
    Entries(Index rows, Index columns, Index count, std::string name);

    /// Rows and columns are counted from 0.
    void add(Index row, Index column, double value);

    /// From compressed rows or columns: line k holds the places start(k) to start(k + 1) − 1.
    template <class Start, class Add>
    void addCompressed(Index lines, const Start& start, const Add& addPlace)
    {
        for (Index line = 0; line < lines; ++line) {
            const Index first = start(line);
            const Index end = start(line + 1);
            requireSpan(line, first, end);
            for (Index place = first; place < end; ++place) {
                addPlace(line, place);
            }
        }
    }

    [[nodiscard]] SparsePtr take() const;

private:
    void requireSpan(Index line, Index first, Index end) const;

    Index m_rows;
    Index m_columns;
    Index m_count;
    std::string m_name;
    std::vector<Triplet> m_triplets;
};

} // namespace solverscope
