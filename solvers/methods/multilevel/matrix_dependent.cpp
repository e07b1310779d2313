#include "solvers/methods/multilevel/matrix_dependent.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/parallel.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

double quotient(double numerator, double denominator)
{
    return denominator == 0 ? 0 : numerator / denominator;
}

struct Split {
    double before;
    double after;
};

/// The weights of the two coarse nodes that a node lies between, from the symmetric part s of its row, which
/// is diffusion, and the antisymmetric part t, which is convection. `row` and `column` hold its couplings off
/// the diagonal, by the offsets along that line and across it.
Split splitBetween(const Eigen::Matrix3d& row, const Eigen::Matrix3d& column, double diagonal,
                   bool hasNodeAfter)
{
    const Eigen::Matrix3d s = (row + column) / 2;
    const Eigen::Matrix3d t = (row - column) / 2;
    const auto strength = [](const auto& side) {
        return std::max({std::abs(side.sum()), std::abs(side[0]), std::abs(side[2])});
    };
    const double before = strength(s.row(0));
    const double after = strength(s.row(2));
    const double total = before + after + strength(s.col(0)) + strength(s.col(2));
    const double convection = t.row(2).sum() - t.row(0).sum();
    const double tau = std::min(1.0, std::abs(quotient(row.sum(), diagonal)));
    const double weight =
        tau * std::clamp((1 + quotient(before - after, before + after) + quotient(convection, total)) / 2,
                         0.0, 1.0);
    return hasNodeAfter ? Split{weight, tau - weight} : Split{tau, 0};
}

class Interpolation {
public:
    Interpolation(const Operator& a, const Grid& coarse) : m_a(&a), m_fine(a.grid()), m_coarse(&coarse) {}

    /// Adds `factor` times the row of P for `node`.
    void addRow(const Node& node, double factor, WorkRow& row) const
    {
        const bool betweenInX = isBetween(node, 0);
        const bool betweenInY = isBetween(node, 1);
        if (!betweenInX && !betweenInY) {
            row.add(static_cast<int>(m_coarse->index({coarseIndex(node, 0), coarseIndex(node, 1), 0})),
                    factor);
            return;
        }
        for (const auto& [offset, weight] :
             betweenInX&& betweenInY ? homogeneousEquation(node) : splitRow(node, betweenInX ? 0 : 1)) {
            if (const std::optional<Node> neighbour = m_fine->wrapped(node + offset);
                neighbour && weight != 0) {
                addRow(*neighbour, factor * weight, row);
            }
        }
    }

private:
    [[nodiscard]] bool isCoarsened(int axis) const { return m_coarse->size(axis) < m_fine->size(axis); }
    [[nodiscard]] bool isBetween(const Node& node, int axis) const
    {
        return isCoarsened(axis) && node[axis] % 2 == 1;
    }
    [[nodiscard]] int coarseIndex(const Node& node, int axis) const
    {
        return isCoarsened(axis) ? node[axis] / 2 : node[axis];
    }

    /// In the middle of a coarse cell, the value that makes the node's own residual zero.
    [[nodiscard]] StencilRow homogeneousEquation(const Node& node) const
    {
        StencilRow weights = m_a->stencilAt(node);
        const double centre = valueAt(weights, {});
        std::erase_if(weights, [](const StencilEntry& entry) {
            return std::max(std::abs(entry.offset[0]), std::abs(entry.offset[1])) != 1;
        });
        for (StencilEntry& entry : weights) {
            entry.value = quotient(-entry.value, centre);
        }
        return weights;
    }

    [[nodiscard]] StencilRow splitRow(const Node& node, int axis) const
    {
        const SparseMatrix& a = m_a->sparse();
        const Index own = m_fine->index(node);
        Eigen::Matrix3d row = Eigen::Matrix3d::Zero();
        Eigen::Matrix3d mirrored = row;
        for (int k = 0; k < 9; ++k) {
            const auto neighbour =
                m_fine->wrapped(node + unitOffset(axis, k / 3 - 1) + unitOffset(1 - axis, k % 3 - 1));
            if (neighbour && *neighbour != node) {
                row(k / 3, k % 3) = a.coeff(own, m_fine->index(*neighbour));
                mirrored(k / 3, k % 3) = a.coeff(m_fine->index(*neighbour), own);
            }
        }
        const Split split = splitBetween(row, mirrored, a.coeff(own, own),
                                         m_fine->wrapped(node + unitOffset(axis)).has_value());
        return {{unitOffset(axis, -1), split.before}, {unitOffset(axis), split.after}};
    }

    const Operator* m_a;
    const Grid* m_fine;
    const Grid* m_coarse;
};

/// De Zeeuw's interpolation, read from a stencil and written as the weights about each coarse node.
class StencilInterpolation {
public:
    StencilInterpolation(const Stencil& a, const Grid& coarse)
        : m_width(a.grid().size(0)), m_height(a.grid().size(1)), m_coarseWidth(coarse.size(0)),
          m_weights(StencilIntergrid::Weights::Zero(coarse.nodeCount(), 9))
    {
        for (const Stencil::Diagonal& diagonal : a.diagonals()) {
            m_diagonals.at(StencilIntergrid::placeOf(diagonal.offset[0], diagonal.offset[1])) = &diagonal;
        }
        m_weights.col(StencilIntergrid::placeOf(0, 0)).setOnes();
        parallelFor(m_height, 9 * m_width * m_height, [&](Index y) {
            for (Index x = 1 - y % 2; x < m_width; x += 2) {
                y % 2 == 0 ? splitAlong<0>(x, y) : splitAlong<1>(x, y);
            }
        });
        parallelFor(m_height / 2, 9 * m_width * m_height, [&](Index line) {
            for (Index x = 1; x < m_width; x += 2) {
                balanceCentre(x, 2 * line + 1);
            }
        });
    }

    [[nodiscard]] StencilIntergrid::Weights take() { return std::move(m_weights); }

private:
    [[nodiscard]] bool exists(Index x, Index y) const
    {
        return x >= 0 && x < m_width && y >= 0 && y < m_height;
    }

    /// The coupling of node (x, y) to the one at offset (i, j).
    [[nodiscard]] double entry(Index x, Index y, int i, int j) const
    {
        const Stencil::Diagonal* diagonal = m_diagonals[StencilIntergrid::placeOf(i, j)];
        return diagonal != nullptr ? diagonal->at(y * m_width + x) : 0;
    }

    /// The weight of the coarse node at fine node (x, y) for the fine one at offset (i, j).
    [[nodiscard]] double& weight(Index x, Index y, int i, int j)
    {
        return m_weights(y / 2 * m_coarseWidth + x / 2, StencilIntergrid::placeOf(i, j));
    }

    template <int Axis>
    void splitAlong(Index x, Index y)
    {
        Eigen::Matrix3d row = Eigen::Matrix3d::Zero();
        Eigen::Matrix3d column = row;
#pragma GCC unroll 9
        for (int k = 0; k < 9; ++k) {
            const int i = (Axis == 0 ? k / 3 : k % 3) - 1;
            const int j = (Axis == 0 ? k % 3 : k / 3) - 1;
            if (k != 4 && exists(x + i, y + j)) {
                row(k / 3, k % 3) = entry(x, y, i, j);
                column(k / 3, k % 3) = entry(x + i, y + j, -i, -j);
            }
        }
        constexpr int i = 1 - Axis;
        constexpr int j = Axis;
        const Split split = splitBetween(row, column, entry(x, y, 0, 0), exists(x + i, y + j));
        weight(x - i, y - j, i, j) = split.before;
        if (exists(x + i, y + j)) {
            weight(x + i, y + j, -i, -j) = split.after;
        }
    }

    void balanceCentre(Index x, Index y)
    {
        for (const auto& [i, j] : {std::pair(-1, -1), std::pair(1, -1), std::pair(-1, 1), std::pair(1, 1)}) {
            if (exists(x + i, y + j)) {
                const double reached = entry(x, y, i, j) + entry(x, y, i, 0) * weight(x + i, y + j, 0, -j) +
                                       entry(x, y, 0, j) * weight(x + i, y + j, -i, 0);
                weight(x + i, y + j, -i, -j) = quotient(-reached, entry(x, y, 0, 0));
            }
        }
    }

    Index m_width;
    Index m_height;
    Index m_coarseWidth;
    std::array<const Stencil::Diagonal*, 9> m_diagonals = {};
    StencilIntergrid::Weights m_weights;
};

/// About 65 for half of the nodes and 30 for a quarter.
constexpr Index interpolationFlopsPerNode = 40;

} // namespace

StencilIntergrid::Weights matrixDependentWeights(const Stencil& a, const Grid& coarse)
{
    countFlops(interpolationFlopsPerNode * a.grid().nodeCount());
    return StencilInterpolation(a, coarse).take();
}

SparseMatrix matrixDependentProlongation(const Operator& a, const Grid& coarse)
{
    const Interpolation interpolation(a, coarse);
    SparseBuilder builder(a.size(), coarse.nodeCount(), 9 * coarse.nodeCount());
    WorkRow row(coarse.nodeCount());
    for (Index p = 0; p < a.size(); ++p) {
        interpolation.addRow(a.grid()->node(p), 1, row);
        builder.finishRow(row);
    }
    countFlops(interpolationFlopsPerNode * a.size());
    return builder.take();
}

} // namespace solverscope
