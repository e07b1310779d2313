#include "solvers/multilevel/matrix_dependent.h"

#include "solvers/core/monitor.h"
#include "solvers/core/sparse_builder.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

double quotient(double numerator, double denominator)
{
    return denominator == 0 ? 0 : numerator / denominator;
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

    /// Between two coarse nodes: weights from the symmetric part s of the row, which is diffusion, and from
    /// its antisymmetric part t, which is convection.
    [[nodiscard]] StencilRow splitRow(const Node& node, int axis) const
    {
        const SparseMatrix& a = m_a->sparse();
        const Index own = m_fine->index(node);
        Eigen::Matrix3d row = Eigen::Matrix3d::Zero(); // By the offsets along `axis` and across it.
        Eigen::Matrix3d mirrored = row;
        for (int k = 0; k < 9; ++k) {
            const auto neighbour =
                m_fine->wrapped(node + unitOffset(axis, k / 3 - 1) + unitOffset(1 - axis, k % 3 - 1));
            if (neighbour && *neighbour != node) {
                row(k / 3, k % 3) = a.coeff(own, m_fine->index(*neighbour));
                mirrored(k / 3, k % 3) = a.coeff(m_fine->index(*neighbour), own);
            }
        }
        const Eigen::Matrix3d s = (row + mirrored) / 2;
        const Eigen::Matrix3d t = (row - mirrored) / 2;
        const auto strength = [](const Eigen::Vector3d& side) {
            return std::max({std::abs(side.sum()), std::abs(side[0]), std::abs(side[2])});
        };
        const double before = strength(s.row(0));
        const double after = strength(s.row(2));
        const double total = before + after + strength(s.col(0)) + strength(s.col(2));
        const double convection = t.row(2).sum() - t.row(0).sum();
        const double tau = std::min(1.0, std::abs(quotient(row.sum(), a.coeff(own, own))));
        const double weight =
            tau * std::clamp((1 + quotient(before - after, before + after) + quotient(convection, total)) / 2,
                             0.0, 1.0);
        if (!m_fine->wrapped(node + unitOffset(axis))) {
            return {{unitOffset(axis, -1), tau}}; // The last node of an even line has one coarse neighbour.
        }
        return {{unitOffset(axis, -1), weight}, {unitOffset(axis), tau - weight}};
    }

    const Operator* m_a;
    const Grid* m_fine;
    const Grid* m_coarse;
};

} // namespace

SparseMatrix matrixDependentProlongation(const Operator& a, const Grid& coarse)
{
    const Interpolation interpolation(a, coarse);
    SparseBuilder builder(a.size(), coarse.nodeCount(), 9 * coarse.nodeCount());
    WorkRow row(coarse.nodeCount());
    for (Index p = 0; p < a.size(); ++p) {
        interpolation.addRow(a.grid()->node(p), 1, row);
        builder.finishRow(row);
    }
    countFlops(40 * a.size()); // About 65 for half of the nodes and 30 for a quarter.
    return builder.take();
}

} // namespace solverscope
