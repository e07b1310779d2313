#include "solvers/methods/multilevel/solution_interpolation.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"

#include <algorithm>

namespace solverscope {
namespace {

/// Lagrange interpolation to the nodes of `to` from the nearest of the nodes of `from`, or of their periodic
/// images.
SparseMatrix lagrangeWeights(const GridAxis& to, const GridAxis& from, int degree)
{
    const int images = from.is(Boundary::Periodic) ? degree : 0;
    const auto nodeOf = [&](int k) { return ((k - images) % from.size() + from.size()) % from.size(); };
    std::vector<double> at(from.size() + 2 * images);
    for (int k = 0; k < std::ssize(at); ++k) {
        const int periods = (k - images - nodeOf(k)) / from.size();
        at[k] = from.positions[nodeOf(k)] + periods * (from.high - from.low);
    }
    const auto last = static_cast<int>(at.size()) - 1;
    const int order = std::min(degree, last);

    SparseBuilder weights(to.size(), from.size());
    WorkRow row(from.size());
    for (const double position : to.positions) {
        const double x = degree == 1 ? std::clamp(position, at.front(), at.back()) : position;
        const auto right = static_cast<int>(std::ranges::upper_bound(at, x) - at.begin());
        const int first = std::clamp(right - (order + 1) / 2, 0, last - order);
        for (int k = first; k <= first + order; ++k) {
            double weight = 1;
            for (int m = first; m <= first + order; ++m) {
                weight *= m == k ? 1 : (x - at[m]) / (at[k] - at[m]);
            }
            row.add(nodeOf(k), weight);
        }
        weights.finishRow(row);
    }
    return weights.take();
}

/// Π (I − P_k) g over the directions k ≥ d, where P_k blends the Dirichlet ends of direction k. The term with
/// no projection at all is left out, as g is not known inside.
double remainderOfBlending(const Grid& grid, const Domain::Function& g, const Point& p, int d,
                           bool isOnBoundary)
{
    if (d == grid.dim) {
        return isOnBoundary ? g(p) : 0;
    }
    const GridAxis& axis = grid.axes[d];
    double remainder = remainderOfBlending(grid, g, p, d + 1, isOnBoundary);
    for (const int end : {0, 1}) {
        if (axis.ends[end] == Boundary::Dirichlet) {
            Point onSide = p;
            onSide[d] = end == 0 ? axis.low : axis.high;
            const double weight =
                axis.isMixed() ? 1 : 1 - std::abs(p[d] - onSide[d]) / (axis.high - axis.low);
            remainder -= weight * remainderOfBlending(grid, g, onSide, d + 1, true);
        }
    }
    return remainder;
}

} // namespace

Vector blendedBoundaryValues(const Grid& grid, const Domain::Function& boundaryValues)
{
    return Vector::NullaryExpr(grid.nodeCount(), [&](Index p) {
        return -remainderOfBlending(grid, boundaryValues, grid.position(grid.node(p)), 0, false);
    });
}

Vector interpolatedSolution(const Grid& fine, const Grid& coarse, const Vector& values,
                            const Domain::Function& boundaryValues, int degree)
{
    Grid grid = coarse;
    Node firstInner = {};
    for (int d = 0; d < grid.dim && boundaryValues; ++d) {
        GridAxis& axis = grid.axes[d];
        if (axis.ends[0] == Boundary::Dirichlet) {
            axis.positions.insert(axis.positions.begin(), axis.low);
            firstInner[d] = 1;
        }
        if (axis.ends[1] == Boundary::Dirichlet) {
            axis.positions.push_back(axis.high);
        }
    }
    Vector current = Vector::NullaryExpr(grid.nodeCount(), [&](Index p) {
        const Node inner = grid.node(p) - firstInner;
        return coarse.contains(inner) ? values[coarse.index(inner)]
                                      : boundaryValues(grid.position(grid.node(p)));
    });

    // One direction after the other, each of which takes the grid a step towards the fine one.
    Index stride = 1;
    for (int d = 0; d < grid.dim; stride *= fine.size(d++)) {
        const SparseMatrix weights = lagrangeWeights(fine.axes[d], grid.axes[d], degree);
        const Index slabs = current.size() / (stride * weights.cols());
        Vector next = Vector::Zero(slabs * weights.rows() * stride);
        for (Index line = 0; line < slabs * weights.rows(); ++line) {
            const SparseRow row = rowOf(weights, line % weights.rows());
            for (std::size_t k = 0; k < row.size(); ++k) {
                next.segment(line * stride, stride) +=
                    row.values[k] *
                    current.segment((line / weights.rows() * weights.cols() + row.columns[k]) * stride,
                                    stride);
            }
        }
        countFlops(2 * slabs * stride * weights.nonZeros());
        current.swap(next);
    }
    return current;
}

} // namespace solverscope
