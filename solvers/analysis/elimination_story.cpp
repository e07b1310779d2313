#include "solvers/analysis/elimination_story.h"

#include "solvers/linalg/sparse_builder.h"

#include <algorithm>

namespace solverscope {
namespace {

/// Fill that only an entry dropped later has caused gets this level.
constexpr double unexplained = 99;

/// `level` and `dropped` receive row i, from the finished rows above it.
void eliminateSymbolically(const FactorRecord& record, const SparseBuilder& levels, int i, WorkRow& level,
                           WorkRow& dropped)
{
    const SparseRow original = rowOf(*record.ordered, i);
    const SparseRow lower = rowOf(*record.lower, i);
    level.add(i, 0);
    for (const SparseRow& part : {lower, rowOf(*record.upper, i)}) {
        for (const int column : part.columns) {
            level.add(column, std::ranges::binary_search(original.columns, column) ? 0 : unexplained);
        }
    }
    for (std::size_t k = 0; k < original.size(); ++k) {
        if (!level.contains(original.columns[k])) {
            dropped.add(original.columns[k], original.values[k]);
        }
    }
    for (std::size_t k = 0; k < lower.size(); ++k) {
        const SparseRow above = rowOf(*record.upper, lower.columns[k]);
        const std::span<const double> levelsAbove = levels.row(lower.columns[k]).values.last(above.size());
        for (std::size_t m = 0; m < above.size(); ++m) {
            if (const int column = above.columns[m]; level.contains(column)) {
                level[column] = std::min(level[column], level[lower.columns[k]] + levelsAbove[m] + 1);
            } else if (const double fill = -lower.values[k] * above.values[m]; fill != 0) {
                dropped.add(column, fill);
            }
        }
    }
}

} // namespace

EliminationStory storyOf(const FactorRecord& record)
{
    const Index n = record.pivots.size();
    SparseBuilder factors(n, n);
    SparseBuilder levels(n, n);
    SparseBuilder dropped(n, n);
    WorkRow work(n);
    WorkRow level(n);
    WorkRow lost(n);
    for (int i = 0; i < n; ++i) {
        if (i <= record.badRow.value_or(n)) {
            work.add(rowOf(*record.lower, i));
            work.add(i, record.pivots[i]);
            work.add(rowOf(*record.upper, i));
            eliminateSymbolically(record, levels, i, level, lost);
        }
        factors.finishRow(work);
        levels.finishRow(level);
        dropped.finishRow(lost);
    }
    EliminationStory story{record, share(factors.take()), share(levels.take()), share(dropped.take()),
                           bandwidth(*record.ordered)};
    return story;
}

} // namespace solverscope
