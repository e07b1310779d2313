#include "solvers/methods/multilevel/classical_amg.h"

#include "solvers/linalg/sparse_builder.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// Spreads the coupling to the fine neighbour k over the coarse unknowns of `weights`, in proportion to k's
/// own couplings to them. Returns false if it has none.
bool distribute(const SparseRow& neighbour, double sign, double coupling, WorkRow& weights)
{
    double total = 0;
    for (std::size_t m = 0; m < neighbour.size(); ++m) {
        total += weights.contains(neighbour.columns[m]) && sign * neighbour.values[m] < 0
                     ? neighbour.values[m]
                     : 0;
    }
    for (std::size_t m = 0; m < neighbour.size() && total != 0; ++m) {
        if (weights.contains(neighbour.columns[m]) && sign * neighbour.values[m] < 0) {
            weights[neighbour.columns[m]] += coupling * neighbour.values[m] / total;
        }
    }
    return total != 0;
}

/// Fills `weights` and returns what they are to be divided by: the diagonal with the weak couplings lumped
/// in.
double collapseRow(const SparseMatrix& a, const Vector& diagonal, int i, const SparseRow& strong,
                   const Splitting& roles, WorkRow& weights)
{
    double divisor = 0;
    for (const double value : rowOf(a, i).values) {
        divisor += value;
    }
    for (std::size_t k = 0; k < strong.size(); ++k) {
        if (roles[strong.columns[k]] == PointRole::Coarse) {
            weights.add(strong.columns[k], strong.values[k]);
            divisor -= strong.values[k];
        }
    }
    for (std::size_t k = 0; k < strong.size(); ++k) {
        if (const int j = strong.columns[k];
            roles[j] == PointRole::Fine && distribute(rowOf(a, j), diagonal[j], strong.values[k], weights)) {
            divisor -= strong.values[k];
        }
    }
    return divisor * diagonal[i] > 0 ? divisor : diagonal[i];
}

} // namespace

Transfer classicalTransfer(const SparseMatrix& a, const SparseMatrix& dependences, const Splitting& roles)
{
    const CoarseningPtr split = coarseningOf(roles);
    const Index coarseSize = std::ranges::count(roles, PointRole::Coarse);

    const Vector diagonal = diagonalOf(a);
    const auto fill = [&](SparseBuilder& prolongation, Index first, Index end) {
        WorkRow weights(a.cols());
        for (auto i = static_cast<int>(first); i < end; ++i) {
            if (roles[i] == PointRole::Coarse) {
                prolongation.append(split->coarseOf[i], 1);
            } else {
                const double divisor = collapseRow(a, diagonal, i, rowOf(dependences, i), roles, weights);
                for (const int j : weights.columns()) {
                    prolongation.append(split->coarseOf[j], -weights[j] / divisor);
                }
                weights.clear();
            }
            prolongation.finishRow();
        }
    };
    countFlops(4 * a.nonZeros());
    return {share(builtByRows(a.rows(), coarseSize, 4 * a.rows(), 4 * a.nonZeros(), fill)), split};
}

} // namespace solverscope
