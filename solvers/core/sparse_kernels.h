#pragma once

#include "solvers/core/algebra.h"
#include "solvers/core/parallel.h"

namespace solverscope {

/// Calls `use(i, (A x)_i)` for every row, on all cores if that pays. Each sum is that of `SparseRow::dot`.
template <class Use>
void forEachProduct(const SparseMatrix& a, const Vector& x, const Use& use)
{
    parallelPieces(a.rows(), a.nonZeros(), [&](Index first, Index end) {
        const int* starts = a.outerIndexPtr();
        const int* columns = a.innerIndexPtr();
        const double* values = a.valuePtr();
        const double* from = x.data();
        Index k = starts[first];
        for (Index i = first; i < end; ++i) {
            // Beyond the cache the processor's own prefetching falls behind these short loops.
            constexpr Index ahead = 256;
            const Index soon = std::min<Index>(k + ahead, starts[end]);
            __builtin_prefetch(values + soon);
            __builtin_prefetch(columns + soon);
            double sum = 0;
            const Index last = starts[i + 1];
            for (; k + 1 < last; k += 2) {
                sum += values[k] * from[columns[k]];
                sum += values[k + 1] * from[columns[k + 1]];
            }
            if (k < last) {
                sum += values[k] * from[columns[k]];
                ++k;
            }
            use(i, sum);
        }
    });
}

} // namespace solverscope
