#include "solvers/methods/multilevel/stencil_intergrid.h"

#include "solvers/linalg/scratch.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/parallel.h"
#include "solvers/platform/vectorised.h"
#include <utility>

namespace solverscope {
namespace {

/// The offsets within the plane, in the order of the unknowns.
constexpr std::array<Node, 9> planeOffsets = {{{-1, -1, 0},
                                               {0, -1, 0},
                                               {1, -1, 0},
                                               {-1, 0, 0},
                                               {0, 0, 0},
                                               {1, 0, 0},
                                               {-1, 1, 0},
                                               {0, 1, 0},
                                               {1, 1, 0}}};

/// A row of R A covers 5 × 5 fine nodes; this is the place of offset (i, j) among them.
constexpr int placeInPatch(int i, int j)
{
    return 12 + i + 5 * j;
}

/// sum[ToStride · i] += a[i] · b[FromStride · i], for `count` values of i.
template <int ToStride = 1, int FromStride = 1>
void addProducts(Index count, const double* a, const double* b, double* sum)
{
#pragma omp simd
    for (Index i = 0; i < count; ++i) {
        sum[ToStride * i] += a[i] * b[FromStride * i];
    }
}

} // namespace

bool StencilIntergrid::suits(const Operator& a, const Grid& coarse)
{
    return a.stencil() != nullptr && a.stencil()->isCompact() && coarse.dim == 2 &&
           coarse.size(0) < a.grid()->size(0) && coarse.size(1) < a.grid()->size(1);
}

StencilIntergrid::Weights StencilIntergrid::weightsOf(const SparseMatrix& p, const Grid& fine,
                                                      const Grid& coarse, int first)
{
    Weights weights = Weights::Zero(p.cols(), 9);
    for (Index row = 0; row < p.rows(); ++row) {
        const Node node = fine.node(row);
        const SparseRow entries = rowOf(p, row);
        for (std::size_t k = 0; k < entries.size(); ++k) {
            const Node from = coarse.node(entries.columns[k]);
            weights(entries.columns[k], placeOf(node[0] - 2 * from[0] - first,
                                                node[1] - 2 * from[1] - first)) = entries.values[k];
        }
    }
    return weights;
}

StencilIntergrid::StencilIntergrid(const Grid& fine, Grid coarse, int first, Weights weights)
    : m_width(fine.size(0)), m_height(fine.size(1)), m_coarse(std::move(coarse)), m_first(first),
      m_weights(std::move(weights)), m_nonZeros((m_weights.array() != 0).count())
{
}

std::pair<Index, Index> StencilIntergrid::reachAlongX(int offset) const
{
    return {m_first + offset < 0 ? 1 : 0,
            std::min<Index>(m_coarse.size(0), (m_width - m_first - offset + 1) / 2)};
}

const double* StencilIntergrid::weightsAt(int i, int j, Index line) const
{
    return &m_weights(line * m_coarse.size(0), placeOf(i, j));
}

void StencilIntergrid::prolongOnto(const Vector& coarse, Vector& fine) const
{
    parallelFor(m_height, m_nonZeros, [&](Index y) {
        vectorised([&] {
            for (const auto& [i, j, unused] : planeOffsets) {
                const Index twice = y - m_first - j;
                if (twice >= 0 && twice % 2 == 0 && twice / 2 < m_coarse.size(1)) {
                    const auto [begin, end] = reachAlongX(i);
                    addProducts<2, 1>(end - begin, weightsAt(i, j, twice / 2) + begin,
                                      coarse.data() + twice / 2 * m_coarse.size(0) + begin,
                                      fine.data() + (y * m_width + 2 * begin + m_first + i));
                }
            }
        });
    });
    countFlops(2 * m_nonZeros);
}

void StencilIntergrid::restrictTo(const Vector& fine, Vector& coarse) const
{
    std::ignore = restrictLines(
        [&](Index y, double* values) { std::copy_n(fine.data() + y * m_width, m_width, values); }, coarse);
}

bool StencilIntergrid::restrictLines(const LineSource& fine, Vector& coarse) const
{
    parallelPieces(m_coarse.size(1), 3 * m_nonZeros, [&](Index first, Index end) {
        Scratch values(m_width);
        Index held = -1;
        for (Index line = first; line < end; ++line) {
            double* sums = coarse.data() + line * m_coarse.size(0);
            std::fill_n(sums, m_coarse.size(0), 0.0);
            for (const Node& offset : planeOffsets) {
                const Index y = 2 * line + m_first + offset[1];
                if (y < 0 || y >= m_height) {
                    continue;
                }
                if (std::exchange(held, y) != y) {
                    fine(y, values.data());
                }
                vectorised([&] {
                    const auto [begin, stop] = reachAlongX(offset[0]);
                    addProducts<1, 2>(stop - begin, weightsAt(offset[0], offset[1], line) + begin,
                                      values.data() + (2 * begin + m_first + offset[0]), sums + begin);
                });
            }
        }
    });
    countFlops(2 * m_nonZeros - coarse.size());
    return true;
}

SparsePtr StencilIntergrid::formRestriction() const
{
    SparseBuilder builder(m_weights.rows(), m_width * m_height, m_nonZeros);
    for (Index row = 0; row < m_weights.rows(); ++row) {
        const Node node = m_coarse.node(row);
        for (const auto& [i, j, unused] : planeOffsets) {
            if (const double weight = m_weights(row, placeOf(i, j)); weight != 0) {
                builder.append(static_cast<int>((2 * node[1] + m_first + j) * m_width) + 2 * node[0] +
                                   m_first + i,
                               weight);
            }
        }
        builder.finishRow();
    }
    return share(builder.take());
}

void StencilIntergrid::addProductsOfLine(const Stencil& a, Index line, DenseMatrix& patch,
                                         Vector& repeated) const
{
    for (const auto& [i, j, unused] : planeOffsets) {
        const Index y = 2 * line + m_first + j;
        if (y < 0 || y >= m_height) {
            continue;
        }
        const auto [begin, end] = reachAlongX(i);
        for (const auto& [offset, values] : a.diagonals()) {
            const double* weights = weightsAt(i, j, line) + begin;
            double* sums = patch.col(placeInPatch(i + offset[0], j + offset[1])).data() + begin;
            if (values.size() == 1) {
                repeated.setConstant(values[0]);
                addProducts(end - begin, weights, repeated.data(), sums);
            } else {
                addProducts<1, 2>(end - begin, weights,
                                  values.data() + (y * m_width + 2 * begin + m_first + i), sums);
            }
        }
    }
}

void StencilIntergrid::addCoarseRowsOfLine(const DenseMatrix& patch, Index line,
                                           std::vector<Stencil::Diagonal>& coarse) const
{
    const Index width = m_coarse.size(0);
    for (auto& [offset, values] : coarse) {
        if (line + offset[1] < 0 || line + offset[1] >= m_coarse.size(1)) {
            continue;
        }
        const Index begin = offset[0] < 0 ? 1 : 0;
        for (const auto& [i, j, unused] : planeOffsets) {
            const int x = 2 * offset[0] + i;
            const int y = 2 * offset[1] + j;
            if (std::abs(x) <= 2 && std::abs(y) <= 2) {
                addProducts(width - std::abs(offset[0]), patch.col(placeInPatch(x, y)).data() + begin,
                            weightsAt(i, j, line + offset[1]) + (begin + offset[0]),
                            values.data() + line * width + begin);
            }
        }
    }
}

Stencil StencilIntergrid::galerkin(const Stencil& a) const
{
    checkpoint();
    std::vector<Stencil::Diagonal> coarse;
    coarse.reserve(planeOffsets.size());
    for (const Node& offset : planeOffsets) {
        coarse.push_back({offset, Vector::Zero(m_coarse.nodeCount())});
    }
    // For a line of coarse nodes at a time: their rows of R A, and then those times P.
    const Index products = m_nonZeros * std::ssize(a.diagonals()) + 49 * m_coarse.nodeCount();
    parallelPieces(m_coarse.size(1), products, [&](Index first, Index end) {
        DenseMatrix patch(m_coarse.size(0), 25);
        Vector repeated(m_coarse.size(0));
        for (Index line = first; line < end; ++line) {
            patch.setZero();
            vectorised([&] {
                addProductsOfLine(a, line, patch, repeated);
                addCoarseRowsOfLine(patch, line, coarse);
            });
        }
    });
    countFlops(2 * products);
    if (a.isSymmetric(1e-13)) {
        // Then so is R A P, and making it so to the last bit lets the kernels read only half of it.
        for (std::size_t k = 0; k < coarse.size() / 2; ++k) {
            Stencil::Diagonal& upper = coarse[coarse.size() - 1 - k];
            const Index distance = m_coarse.index(upper.offset);
            const Index count = std::max<Index>(m_coarse.nodeCount() - distance, 0);
            upper.values.head(count) = coarse[k].values.tail(count);
        }
    }
    return {m_coarse, std::move(coarse)};
}

} // namespace solverscope
