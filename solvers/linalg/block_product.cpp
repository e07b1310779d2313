#include "solvers/linalg/block_product.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/parallel.h"
#include "solvers/platform/vectorised.h"

#include <algorithm>
#include <numeric>

namespace solverscope {
namespace {

/// Compressed rows of dense blocks, each of which is stored by rows. Block columns ascend.
struct BlockRows {
    Index rows;
    Index columns;
    std::vector<Index> starts = std::vector<Index>(rows + 1);
    Eigen::VectorXi indices = {};
    Vector values = {};

    [[nodiscard]] std::span<const int> row(Index i) const
    {
        return {indices.data() + starts[i], indices.data() + starts[i + 1]};
    }
};

/// The pattern in which `forEachIndex(i, use)` names the columns of row i, each as often as it likes.
template <class ForEachIndex>
BlockRows blockPatternOf(Index rows, Index columns, Index work, const ForEachIndex& forEachIndex)
{
    BlockRows pattern{rows, columns};
    for (const bool fills : {false, true}) {
        checkpoint();
        parallelPieces(rows, work, [&](Index first, Index end) {
            std::vector<Index> lastRow(columns, -1);
            std::vector<int> found(columns + 1);
            for (Index i = first; i < end; ++i) {
                Index count = 0;
                forEachIndex(i, [&](int j) {
                    found[count] = j;
                    count += lastRow[j] != i ? 1 : 0;
                    lastRow[j] = i;
                });
                if (fills) {
                    std::sort(found.begin(), found.begin() + count);
                    std::copy_n(found.begin(), count, pattern.indices.data() + pattern.starts[i]);
                } else {
                    pattern.starts[i + 1] = count;
                }
            }
        });
        if (!fills) {
            std::partial_sum(pattern.starts.begin(), pattern.starts.end(), pattern.starts.begin());
            pattern.indices.resize(pattern.starts.back());
        }
    }
    return pattern;
}

/// Calls `fill(i, blockAt)` for each row, whose blocks it finds as zeros at `blockAt(column)`.
template <int BlockSize, class Fill>
void fillBlocks(BlockRows& matrix, Index work, const Fill& fill)
{
    checkpoint();
    matrix.values.resize(matrix.starts.back() * BlockSize);
    parallelPieces(matrix.rows, work, [&](Index first, Index end) {
        std::vector<double*> blocks(matrix.columns);
        vectorised([&] {
            for (Index i = first; i < end; ++i) {
                double* next = matrix.values.data() + matrix.starts[i] * BlockSize;
                for (const int j : matrix.row(i)) {
                    blocks[j] = next;
                    next = std::fill_n(next, BlockSize, 0.0);
                }
                fill(i, [&](int j) { return blocks[j]; });
            }
        });
    });
}

template <int Height, int Width>
BlockRows blockPatternOf(const SparseMatrix& a)
{
    const auto forEachIndex = [&](Index i, const auto& use) {
        const int* const starts = a.outerIndexPtr() + i * Height;
        for (int k = starts[0], last = -1; k < starts[Height]; ++k) {
            if (const int j = a.innerIndexPtr()[k] / Width; j != last) {
                use(last = j);
            }
        }
    };
    return blockPatternOf(a.rows() / Height, a.cols() / Width, a.nonZeros(), forEachIndex);
}

template <int Height, int Width>
void copyValues(const SparseMatrix& a, BlockRows& blocks)
{
    fillBlocks<Height * Width>(blocks, a.nonZeros(), [&](Index i, const auto& blockAt) {
        for (int r = 0; r < Height; ++r) {
            const SparseRow row = rowOf(a, i * Height + r);
            for (std::size_t k = 0; k < row.size(); ++k) {
                blockAt(row.columns[k] / Width)[r * Width + row.columns[k] % Width] = row.values[k];
            }
        }
    });
}

/// The pattern of the transpose, whose `values` stay empty, and where each of its blocks is in the original.
std::pair<BlockRows, std::vector<Index>> transposedPattern(const BlockRows& a)
{
    BlockRows turned{a.columns, a.rows};
    std::vector<Index> places(a.indices.size());
    turned.indices.resize(a.indices.size());
    for (const int j : a.indices) {
        ++turned.starts[j];
    }
    std::partial_sum(turned.starts.begin(), turned.starts.end(), turned.starts.begin());
    for (Index i = a.rows - 1; i >= 0; --i) {
        for (Index k = a.starts[i]; k < a.starts[i + 1]; ++k) {
            const Index place = --turned.starts[a.indices[k]];
            turned.indices[place] = static_cast<int>(i);
            places[place] = k;
        }
    }
    return {std::move(turned), std::move(places)};
}

/// left · right, where `leftAt(k, r, m)` is the entry (r, m) of the k-th block of the left one. Each sum runs
/// through the inner index in order.
template <int Height, int Inner, int Width, class LeftAt>
BlockRows blockProduct(const BlockRows& left, const LeftAt& leftAt, const BlockRows& right)
{
    Index products = 0;
    for (const int k : left.indices) {
        products += std::ssize(right.row(k));
    }
    const Index work = products * Height * Inner * Width;
    countFlops(2 * work);
    BlockRows result = blockPatternOf(left.rows, right.columns, products, [&](Index i, const auto& use) {
        for (const int k : left.row(i)) {
            std::ranges::for_each(right.row(k), use);
        }
    });
    fillBlocks<Height * Width>(result, work, [&](Index i, const auto& blockAt) {
        for (Index k = left.starts[i]; k < left.starts[i + 1]; ++k) {
            const int middle = left.indices[k];
            const Eigen::Matrix<double, Height, Inner> factors =
                Eigen::Matrix<double, Height, Inner>::NullaryExpr(
                    [&](Index r, Index m) { return leftAt(k, r, m); });
            for (Index l = right.starts[middle]; l < right.starts[middle + 1]; ++l) {
                using Row = Eigen::Matrix<double, Width, 1>;
                const auto rows =
                    Eigen::Matrix<double, Width, Inner>::Map(right.values.data() + l * Inner * Width);
                double* const block = blockAt(right.indices[l]);
#pragma GCC unroll 6
                for (Index r = 0; r < Height; ++r) {
                    Row sum = Row::Map(block + r * Width);
#pragma GCC unroll 6
                    for (int m = 0; m < Inner; ++m) {
                        sum += factors(r, m) * rows.col(m);
                    }
                    Row::Map(block + r * Width) = sum;
                }
            }
        }
    });
    return result;
}

SparseMatrix entriesOfBlocks(const BlockRows& matrix, int size)
{
    SparseBuilder builder(matrix.rows * size, matrix.columns * size, matrix.values.size());
    for (Index i = 0; i < matrix.rows * size; ++i) {
        for (Index k = matrix.starts[i / size]; k < matrix.starts[i / size + 1]; ++k) {
            for (int c = 0; c < size; ++c) {
                const int j = matrix.indices[k] * size + c;
                if (const double value = matrix.values[(k * size + i % size) * size + c];
                    value != 0 || i == j) {
                    builder.append(j, value);
                }
            }
        }
        builder.finishRow();
    }
    return builder.take();
}

template <int Size, int Width>
SparsePtr galerkinOfBlocks(const SparseMatrix& a, const SparseMatrix& p)
{
    BlockRows ofA = blockPatternOf<Size, Size>(a);
    BlockRows ofP = blockPatternOf<Size, Width>(p);
    if (ofA.indices.size() * Size * Size > 2 * a.nonZeros() ||
        ofP.indices.size() * Size * Width > 2 * p.nonZeros()) {
        return nullptr;
    }
    copyValues<Size, Size>(a, ofA);
    copyValues<Size, Width>(p, ofP);
    const BlockRows image = blockProduct<Size, Size, Width>(
        ofA, [&](Index k, Index r, Index m) { return ofA.values[(k * Size + r) * Size + m]; }, ofP);
    ofA.values.resize(0);
    const auto [turned, places] = transposedPattern(ofP);
    const auto turnedAt = [&, &places = places](Index k, Index r, Index m) {
        return ofP.values[(places[k] * Size + m) * Width + r];
    };
    return share(entriesOfBlocks(blockProduct<Width, Size, Width>(turned, turnedAt, image), Width));
}

} // namespace

SparsePtr galerkinByBlocks(const SparseMatrix& a, const SparseMatrix& p, int size, int width)
{
    constexpr Index leastEntries = 100'000;
    // The sizes of elasticity: with rigid-body modes, in the plane and in space, and their coarse levels.
    switch (a.nonZeros() < leastEntries || width > 9 ? 0 : 10 * size + width) {
    case 23:
        return galerkinOfBlocks<2, 3>(a, p);
    case 33:
        return galerkinOfBlocks<3, 3>(a, p);
    case 36:
        return galerkinOfBlocks<3, 6>(a, p);
    case 66:
        return galerkinOfBlocks<6, 6>(a, p);
    default:
        return nullptr;
    }
}

} // namespace solverscope
