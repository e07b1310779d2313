#include "solvers/methods/multilevel/extended_interpolation.h"

#include "solvers/linalg/sparse_builder.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace solverscope {
namespace {

class ExtendedRows {
public:
    ExtendedRows(const SparseMatrix& a, const SparseMatrix& dependences, const Splitting& roles)
        : m_a(&a), m_dependences(&dependences), m_roles(&roles), m_diagonal(diagonalOf(a)),
          m_weights(a.cols())
    {
    }

    /// The weights of the fine unknown i, by the fine numbers of the coarse unknowns.
    [[nodiscard]] std::vector<std::pair<int, double>> weightsOf(int i)
    {
        const std::span<const int> strong = rowOf(*m_dependences, i).columns;
        offerCoarseOnes(strong);
        for (const int k : strong) {
            if ((*m_roles)[k] == PointRole::Fine) {
                offerCoarseOnes(rowOf(*m_dependences, k).columns);
            }
        }
        double divisor = 0;
        const SparseRow row = rowOf(*m_a, i);
        for (std::size_t m = 0; m < row.size(); ++m) {
            if (const int k = row.columns[m]; m_weights.contains(k)) {
                m_weights[k] += row.values[m];
            } else {
                divisor +=
                    std::ranges::binary_search(strong, k) ? spread(k, row.values[m], i) : row.values[m];
            }
        }
        std::vector<std::pair<int, double>> weights;
        for (const int j : m_weights.columns()) {
            weights.emplace_back(j, -m_weights[j] / (divisor != 0 ? divisor : m_diagonal[i]));
        }
        m_weights.clear();
        return weights;
    }

private:
    void offerCoarseOnes(std::span<const int> unknowns)
    {
        for (const int j : unknowns) {
            if ((*m_roles)[j] == PointRole::Coarse) {
                m_weights.add(j, 0);
            }
        }
    }

    /// Shares the coupling to the fine neighbour k among the coarse unknowns and i itself, and returns i's
    /// share.
    double spread(int k, double coupling, int i)
    {
        const SparseRow row = rowOf(*m_a, k);
        const auto share = [&](std::size_t m) {
            return (row.columns[m] == i || m_weights.contains(row.columns[m])) &&
                           (row.values[m] < 0) != (m_diagonal[k] < 0)
                       ? row.values[m]
                       : 0;
        };
        double total = 0;
        for (std::size_t m = 0; m < row.size(); ++m) {
            total += share(m);
        }
        double own = total == 0 ? coupling : 0;
        for (std::size_t m = 0; m < row.size() && total != 0; ++m) {
            if (share(m) != 0) {
                (row.columns[m] == i ? own : m_weights[row.columns[m]]) += coupling * (share(m) / total);
            }
        }
        countFlops(3 * std::ssize(row.columns));
        return own;
    }

    const SparseMatrix* m_a;
    const SparseMatrix* m_dependences;
    const Splitting* m_roles;
    Vector m_diagonal;
    WorkRow m_weights;
};

/// Sizes that agree to about 7 digits are ties, and go to the lowest index.
void truncateWeights(std::vector<std::pair<int, double>>& weights, std::size_t most)
{
    const auto total = [&] {
        return std::accumulate(weights.begin(), weights.end(), 0.0,
                               [](double sum, const auto& one) { return sum + one.second; });
    };
    const double before = total();
    std::ranges::sort(weights, {}, [](const auto& one) {
        return std::pair(-static_cast<float>(std::abs(one.second)), one.first);
    });
    weights.resize(most);
    const double after = total();
    for (auto& [column, weight] : weights) {
        weight *= after != 0 ? before / after : 1;
    }
}

} // namespace

Transfer extendedTransfer(const SparseMatrix& a, const SparseMatrix& dependences, const Splitting& roles,
                          int mostWeights)
{
    const CoarseningPtr split = coarseningOf(roles);
    SparseBuilder prolongation(a.rows(), std::ranges::count(roles, PointRole::Coarse), 3 * a.rows());
    ExtendedRows rows(a, dependences, roles);
    for (int i = 0; i < a.rows(); ++i) {
        std::vector<std::pair<int, double>> weights =
            roles[i] == PointRole::Coarse ? std::vector{std::pair(i, 1.0)} : rows.weightsOf(i);
        if (mostWeights > 0 && std::ssize(weights) > mostWeights) {
            truncateWeights(weights, mostWeights);
        }
        std::ranges::sort(weights);
        for (const auto& [j, weight] : weights) {
            prolongation.append(split->coarseOf[j], weight);
        }
        prolongation.finishRow();
    }
    return {share(prolongation.take()), split};
}

} // namespace solverscope
