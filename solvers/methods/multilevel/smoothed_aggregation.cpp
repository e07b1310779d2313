#include "solvers/methods/multilevel/smoothed_aggregation.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/methods/smoothers/spectral_bound.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <atomic>
#include <cmath>

namespace solverscope {
namespace {

/// A with its weak couplings moved to the diagonal, which has no zero. That is A itself if none is weak.
SparsePtr filtered(const SparsePtr& a, const Vector& diagonal, double threshold)
{
    const Vector roots = diagonal.cwiseAbs().cwiseSqrt();
    const auto isStrong = [&](Index i, const SparseRow& row, std::size_t k) {
        return row.columns[k] != i && std::abs(row.values[k]) > threshold * roots[i] * roots[row.columns[k]];
    };
    std::atomic<bool> hasWeak = false;
    parallelFor(a->rows(), a->nonZeros(), [&](Index i) {
        const SparseRow row = rowOf(*a, i);
        for (std::size_t k = 0; k < row.size() && !hasWeak.load(std::memory_order_relaxed); ++k) {
            if (row.columns[k] != i && !isStrong(i, row, k)) {
                hasWeak = true;
            }
        }
    });
    const auto appendRow = [&](Index i, SparseBuilder& builder) {
        const SparseRow row = rowOf(*a, i);
        double lumped = 0;
        for (std::size_t k = 0; k < row.size(); ++k) {
            lumped += isStrong(i, row, k) ? 0 : row.values[k];
        }
        for (std::size_t k = 0; k < row.size(); ++k) {
            if (row.columns[k] == i || isStrong(i, row, k)) {
                builder.append(row.columns[k], row.columns[k] == i ? lumped : row.values[k]);
            }
        }
        builder.finishRow();
    };
    const auto fill = [&](SparseBuilder& builder, Index first, Index end) {
        for (Index i = first; i < end; ++i) {
            appendRow(i, builder);
        }
    };
    return hasWeak ? share(builtByRows(a->rows(), a->cols(), a->nonZeros(), 2 * a->nonZeros(), fill)) : a;
}

/// An unknown whose strong neighbours are all free founds an aggregate with them; the rest join a
/// neighbour's. One without strong neighbours is left to the smoother.
std::vector<int> aggregatesIn(const SparseMatrix& strong, int& count)
{
    std::vector<int> founded(strong.rows(), -1);
    for (int i = 0; i < strong.rows(); ++i) {
        const std::span<const int> members = rowOf(strong, i).columns;
        if (members.size() > 1 && std::ranges::all_of(members, [&](int j) { return founded[j] < 0; })) {
            for (const int j : members) {
                founded[j] = count;
            }
            ++count;
        }
    }
    std::vector<int> aggregates = founded;
    for (int i = 0; i < strong.rows(); ++i) {
        const SparseRow row = rowOf(strong, i);
        double strongest = 0;
        for (std::size_t k = 0; k < row.size() && founded[i] < 0; ++k) {
            if (founded[row.columns[k]] >= 0 && std::abs(row.values[k]) > strongest) {
                strongest = std::abs(row.values[k]);
                aggregates[i] = founded[row.columns[k]];
            }
        }
    }
    return aggregates;
}

/// P = (I − ω D⁻¹ S) T, where T has a 1 in each row, in the column of its aggregate.
SparseMatrix smoothedProlongation(const SparseMatrix& strong, const Vector& inverseDiagonal, double omega,
                                  const std::vector<int>& aggregates, int count)
{
    const auto fill = [&](SparseBuilder& builder, Index first, Index end) {
        WorkRow weights(count);
        Index flops = 0;
        for (Index i = first; i < end; ++i) {
            const SparseRow row = rowOf(strong, i);
            for (std::size_t k = 0; k < row.size(); ++k) {
                if (const int aggregate = aggregates[row.columns[k]]; aggregate >= 0) {
                    weights.add(aggregate, row.values[k]);
                    flops += 2;
                }
            }
            for (const int aggregate : weights.columns()) {
                weights[aggregate] =
                    (aggregate == aggregates[i] ? 1 : 0) - omega * (inverseDiagonal[i] * weights[aggregate]);
                flops += 3;
            }
            builder.finishRow(weights);
        }
        countFlops(flops);
    };
    return builtByRows(strong.rows(), count, strong.nonZeros(), 4 * strong.nonZeros(), fill);
}

} // namespace

Transfer smoothedAggregationTransfer(const SparsePtr& a, double threshold)
{
    const Vector diagonal = diagonalOf(*a);
    const Operator strong(filtered(a, diagonal, threshold), {.nullSpace = NullSpace()});
    int count = 0;
    const auto aggregates = std::make_shared<const Coarsening>(
        Coarsening{Coarsening::Kind::Aggregates, aggregatesIn(strong.sparse(), count)});

    const Vector inverseDiagonal = diagonal.cwiseInverse();
    const double omega = 4 / (3 * boundOnJacobiSpectrum(strong, inverseDiagonal));
    return {share(smoothedProlongation(strong.sparse(), inverseDiagonal, omega, aggregates->coarseOf, count)),
            aggregates};
}

} // namespace solverscope
