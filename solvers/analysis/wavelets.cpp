#include "solvers/analysis/wavelets.h"

#include "solvers/linalg/wavelet.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <bit>

namespace solverscope {
namespace {

/// Replaces each line along `axis` of the corner `part` by its low band followed by its high band.
void splitLines(const Grid& padded, const Node& part, int axis, const Vector& filter, Vector& values)
{
    const SparseMatrix low = waveletBand(filter, part[axis], Band::Low);
    const SparseMatrix high = waveletBand(filter, part[axis], Band::High);
    const Index stride = padded.index(unitOffset(axis));
    const int second = (axis + 1) % 3;
    const int third = (axis + 2) % 3;
    Vector line;
    for (int across = 0; across < part[second] * part[third]; ++across) {
        checkpoint();
        const Index first = padded.index(unitOffset(second, across % part[second]) +
                                         unitOffset(third, across / part[second]));
        line = values(Eigen::seqN(first, part[axis], stride));
        for (Index i = 0; i < low.rows(); ++i) {
            values[first + i * stride] = rowOf(low, i).dot(line);
            values[first + (low.rows() + i) * stride] = rowOf(high, i).dot(line);
        }
    }
}

} // namespace

WaveletPyramid waveletPyramid(const Grid& grid, const Vector& field, const Vector& filter)
{
    const int levels =
        std::clamp(static_cast<int>(std::bit_width(static_cast<unsigned>(grid.size(0)))) - 2, 1, 3);
    Grid padded = grid;
    Node part = {1, 1, 1};
    for (int d = 0; d < grid.dim; ++d) {
        part[d] = (((grid.size(d) - 1) >> levels) + 1) << levels;
        padded.axes[d].positions.resize(part[d]);
    }
    WaveletPyramid pyramid{part, levels, Vector::Zero(padded.nodeCount()), 0};
    for (Index p = 0; p < field.size(); ++p) {
        pyramid.coefficients[padded.index(grid.node(p))] = field[p];
    }
    for (int level = 0; level < levels; ++level) {
        for (int d = 0; d < grid.dim; ++d) {
            splitLines(padded, part, d, filter, pyramid.coefficients);
        }
        for (int d = 0; d < grid.dim; ++d) {
            part[d] /= 2;
        }
    }
    const double norm = safeNorm(field);
    for (Index p = 0; p < padded.nodeCount() && norm > 0; ++p) {
        const Node node = padded.node(p);
        pyramid.detailShare += padded.contains(node + node) ? 0 : std::pow(pyramid.coefficients[p] / norm, 2);
    }
    return pyramid;
}

} // namespace solverscope
