#include "solvers/linalg/node_blocks.h"

#include "solvers/linalg/scaling.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"

#include <cmath>

namespace solverscope {
namespace {

/// Gauss-Jordan elimination with partial pivoting. A size that is known needs no allocation.
template <int Size>
bool invertBlock(Eigen::Ref<DenseMatrix>& block)
{
    const Index n = block.rows();
    Eigen::Matrix<double, Size, Size == Eigen::Dynamic ? Size : 2 * Size, Eigen::RowMajor> both(n, 2 * n);
    both << block, DenseMatrix::Identity(n, n);
    // What each entry would be without cancellation, so that the units of the fields do not matter.
    Eigen::Matrix<double, Size, Size, Eigen::RowMajor> sizes = block.cwiseAbs();
    for (Index k = 0; k < n; ++k) {
        Index pivot = 0;
        both.col(k).tail(n - k).cwiseAbs().maxCoeff(&pivot);
        both.row(k).swap(both.row(k + pivot));
        sizes.row(k).swap(sizes.row(k + pivot));
        if (!(std::abs(both(k, k)) > 1e-14 * sizes(k, k))) {
            return false;
        }
        both.row(k) /= double{both(k, k)};
        for (Index i = 0; i < n; ++i) {
            if (const double factor = both(i, k); i != k) {
                both.row(i) -= factor * both.row(k);
                sizes.row(i) += std::abs(factor) * both.row(k).head(n).cwiseAbs();
            }
        }
    }
    block = both.rightCols(n);
    countFlops(2 * n * n * n);
    return true;
}

} // namespace

SparseMatrix blockNorms(const SparseMatrix& a, int size)
{
    const Index nodes = a.rows() / size;
    const double unit = powerOfTwoNear(largestMagnitude(a));
    const double perUnit = 1 / unit;
    countFlops(2 * a.nonZeros());
    const auto fill = [&](SparseBuilder& builder, Index first, Index end) {
        WorkRow squares(nodes);
        for (Index node = first; node < end; ++node) {
            for (Index i = node * size; i < (node + 1) * size; ++i) {
                const SparseRow row = rowOf(a, i);
                for (std::size_t k = 0; k < row.size(); ++k) {
                    const double scaled = row.values[k] * perUnit;
                    squares.add(row.columns[k] / size, scaled * scaled);
                }
            }
            for (const int other : squares.columns()) {
                squares[other] = unit * std::sqrt(squares[other]);
            }
            builder.finishRow(squares);
        }
    };
    return builtByRows(nodes, nodes, a.nonZeros() / size, 2 * a.nonZeros(), fill);
}

bool invertSmall(Eigen::Ref<DenseMatrix> block)
{
    switch (block.rows()) {
    case 2:
        return invertBlock<2>(block);
    case 3:
        return invertBlock<3>(block);
    case 5:
        return invertBlock<5>(block);
    default:
        return invertBlock<Eigen::Dynamic>(block);
    }
}

InverseBlocks inverseDiagonalBlocks(const SparseMatrix& a, int size)
{
    SparseBuilder builder(a.rows(), a.cols(), a.rows() * size);
    DenseMatrix block(size, size);
    for (int first = 0; first < a.rows(); first += size) {
        block = DenseMatrix::NullaryExpr(size, size,
                                         [&](Index i, Index j) { return a.coeff(first + i, first + j); });
        if (!invertSmall(block)) {
            return {{}, first / size};
        }
        for (int i = 0; i < size; ++i) {
            for (int j = 0; j < size; ++j) {
                builder.append(first + j, block(i, j));
            }
            builder.finishRow();
        }
    }
    return {builder.take()};
}

} // namespace solverscope
