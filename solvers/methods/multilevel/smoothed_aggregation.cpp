#include "solvers/methods/multilevel/smoothed_aggregation.h"

#include "solvers/linalg/scaling.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/methods/multilevel/block_transfer.h"
#include "solvers/methods/smoothers/spectral_bound.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// A with its weak couplings moved to the diagonal, which has no zero.
SparseMatrix filtered(const SparseMatrix& a, double threshold)
{
    const Vector roots = diagonalOf(a).cwiseAbs().cwiseSqrt();
    SparseBuilder builder(a.rows(), a.cols(), a.nonZeros());
    for (int i = 0; i < a.rows(); ++i) {
        const SparseRow row = rowOf(a, i);
        const auto isStrong = [&](std::size_t k) {
            return row.columns[k] != i &&
                   std::abs(row.values[k]) > threshold * roots[i] * roots[row.columns[k]];
        };
        double diagonal = 0;
        for (std::size_t k = 0; k < row.size(); ++k) {
            diagonal += isStrong(k) ? 0 : row.values[k];
        }
        for (std::size_t k = 0; k < row.size(); ++k) {
            if (row.columns[k] == i || isStrong(k)) {
                builder.append(row.columns[k], row.columns[k] == i ? diagonal : row.values[k]);
            }
        }
        builder.finishRow();
    }
    return builder.take();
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

} // namespace

Transfer smoothedAggregationTransfer(const SparseMatrix& a, double threshold)
{
    const Operator strong(share(filtered(a, threshold)), {.nullSpace = NullSpace()});
    int count = 0;
    const auto aggregates = std::make_shared<const Coarsening>(
        Coarsening{Coarsening::Kind::Aggregates, aggregatesIn(strong.sparse(), count)});
    const SparseMatrix tentative = piecewiseConstant(*aggregates, count);

    const Vector inverseDiagonal = diagonalOf(a).cwiseInverse();
    const double omega = 4 / (3 * boundOnJacobiSpectrum(strong, inverseDiagonal));
    return {share(sum(tentative, rowsScaled(product(strong.sparse(), tentative), inverseDiagonal), -omega)),
            aggregates};
}

} // namespace solverscope
