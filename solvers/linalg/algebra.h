#pragma once

#include "solvers/platform/parallel.h"

#include <Eigen/Core>
#include <Eigen/SparseCore>

#include <complex>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

namespace solverscope {

using Index = Eigen::Index;
using Complex = std::complex<double>;
using Vector = Eigen::VectorXd;
using DenseMatrix = Eigen::MatrixXd;

/// Always compressed, with the columns of each row ascending.
using SparseMatrix = Eigen::SparseMatrix<double, Eigen::RowMajor, int>;
using SparsePtr = std::shared_ptr<const SparseMatrix>;

/// `order[new] = old`: the unknowns listed in the order in which they are to be visited.
using Ordering = std::vector<int>;

/// Takes over the storage of `matrix`. Eigen 3.4 has no move constructor for sparse matrices.
[[nodiscard]] SparsePtr share(SparseMatrix&& matrix);

/// The stored entries of one row.
struct SparseRow {
    std::span<const int> columns;
    std::span<const double> values;

    [[nodiscard]] std::size_t size() const { return columns.size(); }
    /// The column of the entry of largest magnitude; −1 for an empty row.
    [[nodiscard]] int heaviestColumn() const;

    [[nodiscard]] double dot(const Vector& x) const
    {
        double sum = 0;
        for (std::size_t k = 0; k < columns.size(); ++k) {
            sum += values[k] * x[columns[k]];
        }
        return sum;
    }
};

[[nodiscard]] inline SparseRow rowOf(const SparseMatrix& matrix, Index row)
{
    const int begin = matrix.outerIndexPtr()[row];
    const auto count = static_cast<std::size_t>(matrix.outerIndexPtr()[row + 1] - begin);
    return {{matrix.innerIndexPtr() + begin, count}, {matrix.valuePtr() + begin, count}};
}

/// y = A x
void multiply(const SparseMatrix& a, const Vector& x, Vector& y);
/// y += factor · A x
void multiplyAdd(const SparseMatrix& a, const Vector& x, Vector& y, double factor = 1);

[[nodiscard]] SparseMatrix product(const SparseMatrix& a, const SparseMatrix& b);
/// R (A P), with the same sums as two calls of `product`.
[[nodiscard]] SparseMatrix tripleProduct(const SparseMatrix& r, const SparseMatrix& a, const SparseMatrix& p);
/// A + factor · B, on the union of the two patterns.
[[nodiscard]] SparseMatrix sum(const SparseMatrix& a, const SparseMatrix& b, double factor = 1);
[[nodiscard]] SparseMatrix transposed(const SparseMatrix& a);
/// The Kronecker product: the index of `fast` runs fastest.
[[nodiscard]] SparseMatrix kronecker(const SparseMatrix& slow, const SparseMatrix& fast);
[[nodiscard]] SparseMatrix diagonalMatrix(const Vector& diagonal);
[[nodiscard]] Vector diagonalOf(const SparseMatrix& a);
/// A without the off-diagonal entries of magnitude at most `threshold`.
[[nodiscard]] SparseMatrix pruned(const SparseMatrix& a, double threshold);
/// The given rows and columns of A, in the given order.
[[nodiscard]] SparseMatrix submatrix(const SparseMatrix& a, const Ordering& rows, const Ordering& columns);

[[nodiscard]] double largestMagnitude(const SparseMatrix& a);
/// Whether |a_ij − a_ji| ≤ tolerance · max(|a_ij|, |a_ji|, √|a_ii a_jj|) throughout.
[[nodiscard]] bool isSymmetric(const SparseMatrix& a, double tolerance);
/// The largest |i − j| over the stored entries.
[[nodiscard]] Index bandwidth(const SparseMatrix& a);

/// The Euclidean norm, also where the sum of squares would overflow or underflow.
template <class Expression>
[[nodiscard]] double safeNorm(const Eigen::MatrixBase<Expression>& x)
{
    const double plain = std::sqrt(parallelSum(
        x.size(), [&](Index first, Index length) { return x.segment(first, length).squaredNorm(); }));
    const bool squaresInRange = plain > 1e-140 && plain < 1e140;
    return squaresInRange || std::isnan(plain) ? plain : x.stableNorm();
}

/// xᵀ y, on all cores if that pays.
[[nodiscard]] double dotProduct(const Vector& x, const Vector& y);

/// Uniform in (−1, 1) from `std::minstd_rand`, so the same on every platform.
[[nodiscard]] Vector randomVector(Index size, std::uint32_t seed);

} // namespace solverscope
