#include "solvers/domain/stress_layout.h"

#include "solvers/linalg/symmetric_eigen.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

using Eigen::ArrayXf;
using Eigen::Vector3f;

/// Each pivot is the node farthest from the earlier ones.
struct Pivots {
    Pivots(const Adjacency& graph, int count)
        : distances(count, graph.size()), shares(ArrayXf::Zero(count)), owners(graph.size())
    {
        std::vector<int> nearest(graph.size(), graph.size());

        std::vector<int> steps(graph.size());
        std::vector<int> queue(graph.size());
        for (int k = 0, next = graph.size() - 1; k < count; ++k) {
            checkpoint();
            nodes.push_back(next);
            search(graph, next, steps, queue);
            for (int i = 0; i < graph.size(); ++i) {
                distances(k, i) = static_cast<float>(steps[i]);
                owners[i] = steps[i] < nearest[i] ? k : owners[i];
                nearest[i] = std::min(nearest[i], steps[i]);
            }
            next = static_cast<int>(std::ranges::max_element(nearest) - nearest.begin());
            reach = static_cast<float>(nearest[next]);
        }
        for (const int k : owners) {
            ++shares[k];
        }
    }

    static void search(const Adjacency& graph, int from, std::vector<int>& steps, std::vector<int>& queue)
    {
        std::ranges::fill(steps, -1);
        steps[from] = 0;
        queue[0] = from;
        for (int head = 0, end = 1; head < end; ++head) {
            for (const int other : graph.of(queue[head])) {
                if (steps[other] < 0) {
                    steps[other] = steps[queue[head]] + 1;
                    queue[end++] = other;
                }
            }
        }
    }

    std::vector<int> nodes;
    /// A row for each pivot and a column for each node.
    Eigen::ArrayXXf distances;
    /// The nodes to which each is the nearest.
    ArrayXf shares;
    /// The nearest to each node.
    std::vector<int> owners;
    /// No node is farther than this from all pivots.
    float reach = 0;
};

class StressModel {
public:
    StressModel(const Adjacency& graph, const Pivots& pivots, int dim)
        : m_graph(&graph), m_pivots(&pivots), m_dim(dim), m_count(std::ssize(pivots.nodes)),
          m_places(3, graph.size()), m_anchors(m_count, 3), m_offsets(m_count, 3), m_weights(m_count),
          m_pulls(m_count)
    {
        scaleClassically();
        for (const int node : pivots.nodes) {
            startNode(node);
        }
        for (int sweep = 0; sweep < 150; ++sweep) {
            gatherAnchors();
            for (const int node : pivots.nodes) {
                move(node, {});
            }
        }
    }

    /// Of the pivots, relative to their distances.
    [[nodiscard]] double stress()
    {
        gatherAnchors();
        double total = 0;
        for (const int node : m_pivots->nodes) {
            const ArrayXf wanted = m_pivots->distances.col(node);
            const ArrayXf lengths = (m_anchors.rowwise() - m_places.col(node).array().transpose())
                                        .square()
                                        .rowwise()
                                        .sum()
                                        .sqrt();
            total += ((lengths - wanted) / wanted.max(1)).square().sum();
        }
        return total / static_cast<double>(m_count * m_count);
    }

    [[nodiscard]] Eigen::Matrix3Xf placeAll(int sweeps)
    {
        gatherAnchors();
        Eigen::Matrix3Xf shifts = m_anchors.transpose();
        for (Index k = 0; k < m_count; ++k) {
            startNode(m_pivots->nodes[k]);
            shifts.col(k) -= m_places.col(m_pivots->nodes[k]);
        }
        m_softening *= isCoarse() ? 8 : 1;
        for (int node = 0; node < m_graph->size(); ++node) {
            startNode(node);
            m_places.col(node) += shifts.col(m_pivots->owners[node]);
            move(node, {});
            move(node, {});
        }
        for (int sweep = 0; sweep < sweeps; ++sweep) {
            checkpoint();
            for (int node = 0; node < m_graph->size(); ++node) {
                move(node, m_graph->of(node));
            }
            if (!isCoarse()) {
                gatherAnchors();
            }
        }
        return m_places;
    }

private:
    /// Whether a pivot stands for a patch of a mesh. Far ones then count for less: the way round a corner is
    /// longer than the straight line, and would bend it open.
    [[nodiscard]] bool isCoarse() const
    {
        return m_pivots->reach >= 3 && m_graph->neighbours.size() > 3 * m_graph->starts.size();
    }

    /// Finds the linear map from a node's squared distances to its place.
    void scaleClassically()
    {
        DenseMatrix squares =
            m_pivots->distances(Eigen::indexing::all, m_pivots->nodes).cast<double>().square();
        m_meanSquares = squares.rowwise().mean().cast<float>();
        squares.colwise() -= Vector(squares.rowwise().mean());
        squares.rowwise() -= Eigen::RowVectorXd(squares.colwise().mean());
        const SymmetricEigen eigen = symmetricEigenOf(-0.5 * squares);
        m_map = Eigen::Matrix3Xf::Zero(3, m_count);
        for (Index d = 0; d < std::min<Index>(m_dim, m_count); ++d) {
            if (const double value = eigen.values[m_count - 1 - d];
                value > 1e-6 * eigen.values[m_count - 1]) {
                m_map.row(d) = (-0.5 / std::sqrt(value) * eigen.vectors.col(m_count - 1 - d)).cast<float>();
            }
        }
    }

    void startNode(int node)
    {
        m_pulls = m_pivots->distances.col(node).square() - m_meanSquares;
        m_places.col(node) = m_map.lazyProduct(m_pulls.matrix());
        // Twins, such as the leaves of one twig, must not begin at one place.
        for (int d = 0; d < m_dim; ++d) {
            m_places(d, node) += 0.1F * static_cast<float>(std::sin(node * (12.9898 + 65.243 * d)));
        }
    }

    void gatherAnchors() { m_anchors = m_places(Eigen::indexing::all, m_pivots->nodes).transpose(); }

    /// One step of majorisation: each term proposes the place at its distance in the present direction. The
    /// weights are softened within the reach of a pivot, which would otherwise dent its surroundings.
    void move(int node, std::span<const int> neighbours)
    {
        const Vector3f own = m_places.col(node);
        const auto wanted = m_pivots->distances.col(node);
        m_weights = (wanted.square() + m_softening).inverse();
        if (isCoarse()) {
            m_weights *= m_weights * m_softening;
        }
        m_weights *= wanted.min(1) * m_pivots->shares;
        m_offsets = m_anchors.rowwise() - own.array().transpose();
        m_pulls = m_offsets.col(0).square() + m_offsets.col(1).square() + m_offsets.col(2).square();
        m_pulls = m_weights * (1 - wanted * (m_pulls + 1e-9F).rsqrt());
        Vector3f shift((m_pulls * m_offsets.col(0)).sum(), (m_pulls * m_offsets.col(1)).sum(),
                       (m_pulls * m_offsets.col(2)).sum());
        float total = m_weights.sum();
        const auto pull = [&](int other, float length, float weight) {
            const Vector3f offset = m_places.col(other) - own;
            shift += weight * (1 - length / std::sqrt(offset.squaredNorm() + 1e-9F)) * offset;
            total += weight;
        };
        for (const int other : neighbours) {
            pull(other, 1, 1);
            // In a sparse network nothing else keeps the twigs of one node apart.
            for (const int next : neighbours.size() <= 2 && m_graph->of(other).size() < 50
                                      ? m_graph->of(other)
                                      : std::span<const int>()) {
                pull(next, next == node ? 0 : 2, 0.25F);
            }
        }
        m_places.col(node) += shift / total;
    }

    const Adjacency* m_graph;
    const Pivots* m_pivots;
    int m_dim;
    Index m_count;
    float m_softening = std::max(2 * m_pivots->reach * m_pivots->reach, 0.01F);
    Eigen::Matrix3Xf m_places;
    Eigen::Matrix3Xf m_map;
    ArrayXf m_meanSquares;
    /// The places of the pivots, a row each, and work space of their size.
    Eigen::ArrayX3f m_anchors;
    Eigen::ArrayX3f m_offsets;
    ArrayXf m_weights;
    ArrayXf m_pulls;
};

} // namespace

StressLayout stressLayoutOf(const Adjacency& graph, bool mustBeSolid, double work)
{
    const int size = graph.size();
    if (size <= 2) {
        Eigen::Matrix3Xf places = Eigen::Matrix3Xf::Zero(3, size);
        places(0, size - 1) = static_cast<float>(size - 1);
        return {places};
    }
    const Pivots pivots(graph, std::min(size, static_cast<int>(std::clamp(work / size, 24.0, 120.0))));
    const auto sweeps = static_cast<int>(std::clamp(0.2 * work / size, 5.0, 50.0));
    StressModel solid(graph, pivots, 3);
    if (!mustBeSolid) {
        // Any graph fits better in space. A branching one gains nothing to the eye, and it has few links.
        StressModel flat(graph, pivots, 2);
        if (static_cast<double>(graph.neighbours.size()) < 4.3 * size ||
            solid.stress() > 0.6 * flat.stress()) {
            return {flat.placeAll(sweeps)};
        }
    }
    return {solid.placeAll(sweeps), false};
}

} // namespace solverscope
