#include "solvers/analysis/pattern.h"

#include "solvers/platform/monitor.h"

#include <algorithm>
#include <cmath>

namespace solverscope {

BinnedPattern binPattern(const SparseMatrix& matrix, const SparseMatrix* original, const MatrixWindow& window,
                         int mostRows, int mostColumns)
{
    BinnedPattern pattern{window, static_cast<int>(std::min<Index>(window.rows, mostRows)),
                          static_cast<int>(std::min<Index>(window.columns, mostColumns))};
    pattern.bins.resize(static_cast<std::size_t>(pattern.rows) * pattern.columns);
    if (pattern.bins.empty()) {
        return pattern;
    }
    // By the centre of each entry, which keeps a symmetric pattern symmetric about both diagonals.
    const double rowScale = pattern.rows / static_cast<double>(window.rows);
    const double columnScale = pattern.columns / static_cast<double>(window.columns);
    const auto binOf = [](Index offset, double scale) {
        return static_cast<std::size_t>((static_cast<double>(offset) + 0.5) * scale);
    };

    for (Index i = window.firstRow; i < window.firstRow + window.rows; ++i) {
        if (i % 4096 == 0) {
            checkpoint();
        }
        PatternBin* const line = &pattern.bins[binOf(i - window.firstRow, rowScale) * pattern.columns];
        const SparseRow row = rowOf(matrix, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            const Index offset = row.columns[k] - window.firstColumn;
            if (offset < 0 || offset >= window.columns) {
                continue;
            }
            PatternBin& bin = line[binOf(offset, columnScale)];
            ++bin.entries;
            bin.fill += original != nullptr && !isStored(*original, i, row.columns[k]) ? 1 : 0;
            if (std::abs(row.values[k]) > std::abs(bin.extreme)) {
                bin.extreme = row.values[k];
            }
        }
    }
    return pattern;
}

bool isStored(const SparseMatrix& matrix, Index row, Index column)
{
    return std::ranges::binary_search(rowOf(matrix, row).columns, column);
}

} // namespace solverscope
