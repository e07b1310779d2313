#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// Rows [firstRow, firstRow + rows) and the like for columns.
struct MatrixWindow {
    Index firstRow = 0;
    Index rows = 0;
    Index firstColumn = 0;
    Index columns = 0;

    bool operator==(const MatrixWindow&) const = default;
};

struct PatternBin {
    int entries = 0;
    int fill = 0;
    /// The entry of largest magnitude, with its sign.
    double extreme = 0;
};

/// A window of a matrix, cut into bins. Every entry counts in exactly one bin, so that none goes missing
/// from a picture however far it is zoomed out.
struct BinnedPattern {
    MatrixWindow window;
    int rows = 0;
    int columns = 0;
    std::vector<PatternBin> bins = {}; ///< Row by row.

    [[nodiscard]] const PatternBin& at(int row, int column) const
    {
        return bins[static_cast<std::size_t>(row) * columns + column];
    }
};

/// At most `mostRows` × `mostColumns` bins. Entries that `original` lacks count as fill; it may be null.
[[nodiscard]] BinnedPattern binPattern(const SparseMatrix& matrix, const SparseMatrix* original,
                                       const MatrixWindow& window, int mostRows, int mostColumns);

[[nodiscard]] bool isStored(const SparseMatrix& matrix, Index row, Index column);

} // namespace solverscope
