#include "solvers/methods/multilevel/grid_transfer.h"

#include "solvers/linalg/sparse_builder.h"

#include <algorithm>

namespace solverscope {
namespace {

/// A coarse node, or with no `index` a place where the correction is zero.
struct Support {
    double position;
    std::optional<int> index;
};

/// The coarse nodes, with what the boundary condition puts beyond each end.
std::vector<Support> supportsOf(const GridAxis& coarse)
{
    const int last = coarse.size() - 1;
    const double length = coarse.high - coarse.low;
    Support before{coarse.low, std::nullopt};
    Support after{coarse.high, std::nullopt};
    if (coarse.is(Boundary::Periodic)) {
        before = {coarse.positions.back() - length, last};
        after = {coarse.positions.front() + length, 0};
    }
    if (coarse.ends[0] == Boundary::Neumann) {
        before.index = 0;
    }
    if (coarse.ends[1] == Boundary::Neumann) {
        after.index = last;
    }
    std::vector<Support> supports = {before};
    for (int i = 0; i <= last; ++i) {
        supports.push_back({coarse.positions[i], i});
    }
    supports.push_back(after);
    return supports;
}

/// Rounds away the error of the positions, so that ½ is ½ and a coinciding node has a single weight.
double tidied(double weight)
{
    constexpr double resolution = 1 << 20;
    const double rounded = std::round(weight * resolution) / resolution;
    return std::abs(weight - rounded) < 1e-9 ? rounded : weight;
}

/// A fine node lies at the share t of the way from one support to the next.
struct Bracket {
    std::array<std::optional<int>, 2> ends;
    double t;
};

std::vector<Bracket> bracketsOf(const GridAxis& fine, const GridAxis& coarse)
{
    const std::vector<Support> supports = supportsOf(coarse);
    std::vector<Bracket> brackets;
    for (const double x : fine.positions) {
        const auto right =
            std::ranges::upper_bound(supports.begin() + 1, supports.end() - 1, x, {}, &Support::position);
        const auto left = right - 1;
        // The last coarse node may lie on the boundary itself.
        const double width = right->position - left->position;
        brackets.push_back(
            {{left->index, right->index}, width > 0 ? tidied((x - left->position) / width) : 0});
    }
    return brackets;
}

} // namespace

SparseMatrix linearProlongation(const GridAxis& fine, const GridAxis& coarse)
{
    SparseBuilder builder(fine.size(), coarse.size(), Index{2} * fine.size());
    WorkRow work(coarse.size());
    for (const auto& [ends, t] : bracketsOf(fine, coarse)) {
        for (const auto& [index, weight] : {std::pair(ends[0], 1 - t), std::pair(ends[1], t)}) {
            if (index && weight != 0) {
                work.add(*index, weight);
            }
        }
        builder.finishRow(work);
    }
    return builder.take();
}

Grid everySecondNode(const Grid& fine, int first, int coarsest)
{
    Grid coarse = fine;
    for (int d = 0; d < fine.dim; ++d) {
        if (fine.size(d) > coarsest) {
            std::vector<double>& positions = coarse.axes[d].positions;
            positions.clear();
            for (int i = first; i < fine.size(d); i += 2) {
                positions.push_back(fine.axes[d].positions[i]);
            }
        }
    }
    return coarse;
}

Grid uniformlyHalved(const Grid& fine)
{
    Grid coarse = fine;
    for (int d = 0; d < fine.dim; ++d) {
        const GridAxis& axis = fine.axes[d];
        coarse.axes[d].positions =
            GridAxis::between(std::max(axis.size() / 2, 1), axis.ends, axis.low, axis.high).positions;
    }
    return coarse;
}

SparseMatrix multilinearProlongation(const Grid& fine, const Grid& coarse)
{
    SparseMatrix prolongation = diagonalMatrix(Vector::Ones(1));
    for (int d = 0; d < fine.dim; ++d) {
        kronecker(linearProlongation(fine.axes[d], coarse.axes[d]), prolongation).swap(prolongation);
    }
    return prolongation;
}

SparseMatrix sevenPointProlongation(const Grid& fine, const Grid& coarse)
{
    SparseBuilder builder(fine.nodeCount(), coarse.nodeCount(), 2 * fine.nodeCount());
    WorkRow work(coarse.nodeCount());
    const std::vector<Bracket> columns = bracketsOf(fine.axes[0], coarse.axes[0]);
    for (const Bracket& y : bracketsOf(fine.axes[1], coarse.axes[1])) {
        for (const Bracket& x : columns) {
            // Barycentric weights of the corners SW, SE, NW and NE; one of SW and NE is beyond the diagonal.
            const double northEast = std::max(x.t + y.t - 1, 0.0);
            const std::array weights = {std::max(1 - x.t - y.t, 0.0), x.t - northEast, y.t - northEast,
                                        northEast};
            for (int corner = 0; corner < 4; ++corner) {
                const std::optional<int> i = x.ends.at(corner % 2);
                const std::optional<int> j = y.ends.at(corner / 2);
                if (i && j && weights.at(corner) > 1e-14) {
                    work.add(static_cast<int>(coarse.index({*i, *j, 0})), weights.at(corner));
                }
            }
            builder.finishRow(work);
        }
    }
    return builder.take();
}

} // namespace solverscope
