#pragma once

#include "solvers/linalg/algebra.h"
#include "solvers/platform/parallel.h"

namespace solverscope {

/// Calls `use(i, (A x)_i)` for the rows [first, end). Each sum is that of `SparseRow::dot`.
template <class Use>
void forEachProductIn(const SparseMatrix& a, const Vector& x, Index first, Index end, const Use& use)
{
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
}

/// The same for every row, on all cores if that pays.
template <class Use>
void forEachProduct(const SparseMatrix& a, const Vector& x, const Use& use)
{
    parallelPieces(a.rows(), a.nonZeros(),
                   [&](Index first, Index end) { forEachProductIn(a, x, first, end, use); });
}

/// ‖b − A x‖², without storing the residual.
[[nodiscard]] inline double squaredResidual(const SparseMatrix& a, const Vector& b, const Vector& x)
{
    return parallelSum(a.rows(), [&](Index first, Index length) {
        double squares = 0;
        forEachProductIn(a, x, first, first + length,
                         [&](Index i, double product) { squares += (b[i] - product) * (b[i] - product); });
        return squares;
    });
}

/// x_i += weights_i (b − A x)_i for one row after another. The newest neighbour is what each row has to wait
/// for, so its term comes last: the entries ahead of the sweep are summed first, and then those behind it,
/// towards the diagonal.
inline void sweepInNaturalOrder(const SparseMatrix& a, const Vector& weights, bool backward, const Vector& b,
                                Vector& x)
{
    const auto sweep = [&, starts = a.outerIndexPtr(), columns = a.innerIndexPtr(), values = a.valuePtr(),
                        u = x.data()](auto direction) {
        constexpr int step = decltype(direction)::value;
        for (Index k = 0, i = step > 0 ? 0 : a.rows() - 1; k < a.rows(); ++k, i += step) {
            const Index first = step > 0 ? starts[i] : starts[i + 1] - 1;
            Index split = step > 0 ? starts[i + 1] - 1 : starts[i];
            double residual = b[i];
            for (; split != first - step && step * (columns[split] - i) >= 0; split -= step) {
                residual -= values[split] * u[columns[split]];
            }
            double updated = u[i] + weights[i] * residual;
            for (Index m = first; m != split + step; m += step) {
                updated -= (weights[i] * values[m]) * u[columns[m]];
            }
            u[i] = updated;
        }
    };
    backward ? sweep(std::integral_constant<int, -1>()) : sweep(std::integral_constant<int, 1>());
}

} // namespace solverscope
