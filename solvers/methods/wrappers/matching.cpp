#include "solvers/methods/wrappers/matching.h"

#include "solvers/core/breakdown.h"
#include "solvers/platform/monitor.h"

#include <fmt/format.h>

#include <cmath>
#include <queue>
#include <utility>

namespace solverscope {
namespace {

/// Minimises the sum of the costs −log|a_ij|. The potentials keep cost − u_i − v_j at least 0, and exactly 0
/// on matched entries.
class Assigner {
public:
    explicit Assigner(const SparseMatrix& a)
        : m_costs(a), m_u(Vector::Zero(a.rows())), m_v(m_u), m_rowOf(a.rows(), -1), m_columnOf(a.rows(), -1),
          m_distance(Vector::Constant(a.rows(), INFINITY)), m_reachedFrom(a.rows()), m_isFinal(a.rows())
    {
        m_costs.prune(0.0, 0.0);
        m_costs.coeffs() = -m_costs.coeffs().abs().log();
        for (int i = 0; i < a.rows(); ++i) {
            const std::span<const double> costs = rowOf(m_costs, i).values;
            m_u[i] = costs.empty() ? 0 : std::ranges::min(costs);
        }
    }

    Matching solve()
    {
        for (int i = 0; i < m_costs.rows(); ++i) {
            checkpoint();
            augment(i, nearestFreeColumn(i));
        }
        return {m_rowOf, {m_u.array().exp(), m_v.array().exp()}};
    }

private:
    /// Dijkstra's search over paths that alternate between free and matched entries.
    int nearestFreeColumn(int start)
    {
        std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>>
            queue;
        const auto scan = [&](int i, double distance) {
            const SparseRow row = rowOf(m_costs, i);
            for (std::size_t k = 0; k < row.size(); ++k) {
                const int j = row.columns[k];
                if (const double through = distance + row.values[k] - m_u[i] - m_v[j];
                    !m_isFinal[j] && through < m_distance[j]) {
                    m_touched.push_back(j);
                    m_distance[j] = through;
                    m_reachedFrom[j] = i;
                    queue.emplace(through, j);
                }
            }
        };
        for (scan(start, 0); !queue.empty();) {
            const auto [distance, j] = queue.top();
            queue.pop();
            if (m_rowOf[j] < 0) {
                return j;
            }
            if (!m_isFinal[j]) {
                m_isFinal[j] = true;
                scan(m_rowOf[j], distance);
            }
        }
        throw Breakdown(
            {"singular",
             fmt::format("No order of the rows gives a diagonal without zeros (row {} finds no column), so "
                         "the matrix is singular whatever its values.",
                         start + 1),
             start + 1});
    }

    void augment(int start, int end)
    {
        const double length = m_distance[end];
        m_u[start] += length;
        for (const int j : std::exchange(m_touched, {})) {
            if (m_isFinal[j]) {
                m_v[j] -= length - m_distance[j];
                m_u[m_rowOf[j]] += length - m_distance[j];
            }
            m_isFinal[j] = false;
            m_distance[j] = INFINITY;
        }
        for (int j = end; j >= 0;) {
            m_rowOf[j] = m_reachedFrom[j];
            j = std::exchange(m_columnOf[m_rowOf[j]], j);
        }
    }

    SparseMatrix m_costs;
    Vector m_u;
    Vector m_v;
    Ordering m_rowOf;
    Ordering m_columnOf;
    Vector m_distance;
    std::vector<int> m_reachedFrom;
    std::vector<bool> m_isFinal;
    std::vector<int> m_touched;
};

} // namespace

Matching largestProductMatching(const SparseMatrix& a)
{
    return Assigner(a).solve();
}

} // namespace solverscope
