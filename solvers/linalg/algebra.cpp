#include "solvers/linalg/algebra.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/linalg/sparse_kernels.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>

namespace solverscope {

namespace {

/// Adds row i of A B to `work`, and returns the multiplications.
Index addRowOfProduct(const SparseMatrix& a, const SparseMatrix& b, Index i, WorkRow& work)
{
    const SparseRow left = rowOf(a, i);
    Index products = 0;
    for (std::size_t k = 0; k < left.size(); ++k) {
        const SparseRow right = rowOf(b, left.columns[k]);
        work.add(right, left.values[k]);
        products += std::ssize(right.columns);
    }
    return products;
}

/// Somewhat more than the entries of A B, from a sample of its rows. Growing would copy them.
Index expectedEntriesOfProduct(const SparseMatrix& a, const SparseMatrix& b)
{
    const Index stride = (a.rows() / 300) | 1;
    if (stride < 16) {
        return a.nonZeros() + b.nonZeros();
    }
    WorkRow work(b.cols());
    Index entries = 0;
    for (Index i = stride / 2; i < a.rows(); i += stride) {
        addRowOfProduct(a, b, i, work);
        entries += std::ssize(work.columns());
        work.clear();
    }
    // One dense row in the sample must not ask for all the memory.
    return std::min(entries * stride * 5 / 4, 4 * (a.nonZeros() + b.nonZeros()));
}

SparseMatrix productByRows(const SparseMatrix& a, const SparseMatrix& b, bool sorts)
{
    return builtByRows(a.rows(), b.cols(), expectedEntriesOfProduct(a, b), 4 * (a.nonZeros() + b.nonZeros()),
                       [&](SparseBuilder& builder, Index first, Index end) {
                           WorkRow work(b.cols());
                           Index products = 0;
                           for (Index i = first; i < end; ++i) {
                               products += addRowOfProduct(a, b, i, work);
                               sorts ? builder.finishRow(work) : builder.finishUnsortedRow(work);
                           }
                           countFlops(2 * products);
                       });
}

void appendRowOfSum(const SparseRow& left, const SparseRow& right, double factor, SparseBuilder& builder)
{
    std::size_t k = 0;
    for (std::size_t m = 0; m < right.size(); ++m) {
        for (; k < left.size() && left.columns[k] < right.columns[m]; ++k) {
            builder.append(left.columns[k], left.values[k]);
        }
        const bool isShared = k < left.size() && left.columns[k] == right.columns[m];
        builder.append(right.columns[m], (isShared ? left.values[k++] : 0) + factor * right.values[m]);
    }
    for (; k < left.size(); ++k) {
        builder.append(left.columns[k], left.values[k]);
    }
    builder.finishRow();
}

} // namespace

SparsePtr share(SparseMatrix&& matrix)
{
    auto shared = std::make_shared<SparseMatrix>();
    shared->swap(matrix);
    shared->makeCompressed();
    return shared;
}

int SparseRow::heaviestColumn() const
{
    const auto heaviest = std::ranges::max_element(values, {}, [](double value) { return std::abs(value); });
    return values.empty() ? -1 : columns[heaviest - values.begin()];
}

void multiply(const SparseMatrix& a, const Vector& x, Vector& y)
{
    y.resize(a.rows());
    forEachProduct(a, x, [&](Index i, double product) { y[i] = product; });
    countFlops(2 * a.nonZeros() - a.rows());
}

void multiplyAdd(const SparseMatrix& a, const Vector& x, Vector& y, double factor)
{
    forEachProduct(a, x, [&](Index i, double product) { y[i] += factor * product; });
    countFlops(2 * a.nonZeros());
}

SparseMatrix product(const SparseMatrix& a, const SparseMatrix& b)
{
    return productByRows(a, b, true);
}

SparseMatrix tripleProduct(const SparseMatrix& r, const SparseMatrix& a, const SparseMatrix& p)
{
    return product(r, productByRows(a, p, false));
}

SparseMatrix sum(const SparseMatrix& a, const SparseMatrix& b, double factor)
{
    countFlops(b.nonZeros());
    const Index entries = a.nonZeros() + b.nonZeros();
    return builtByRows(a.rows(), a.cols(), entries, entries,
                       [&](SparseBuilder& builder, Index first, Index end) {
                           for (Index i = first; i < end; ++i) {
                               appendRowOfSum(rowOf(a, i), rowOf(b, i), factor, builder);
                           }
                       });
}

SparseMatrix transposed(const SparseMatrix& a)
{
    SparseMatrix result(a.cols(), a.rows());
    result.resizeNonZeros(a.nonZeros());
    // Each row is filled from its end, so that its pointer comes to rest at its start.
    int* const starts = result.outerIndexPtr();
    for (const int column : std::span(a.innerIndexPtr(), a.nonZeros())) {
        ++starts[column];
    }
    std::partial_sum(starts, starts + a.cols() + 1, starts);
    for (auto i = static_cast<int>(a.rows()) - 1; i >= 0; --i) {
        const SparseRow row = rowOf(a, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            const int place = --starts[row.columns[k]];
            result.innerIndexPtr()[place] = i;
            result.valuePtr()[place] = row.values[k];
        }
    }
    return result;
}

SparseMatrix kronecker(const SparseMatrix& slow, const SparseMatrix& fast)
{
    SparseBuilder builder(slow.rows() * fast.rows(), slow.cols() * fast.cols(),
                          slow.nonZeros() * fast.nonZeros());
    const auto stride = static_cast<int>(fast.cols());
    for (Index i = 0; i < slow.rows(); ++i) {
        const SparseRow outer = rowOf(slow, i);
        for (Index j = 0; j < fast.rows(); ++j) {
            const SparseRow inner = rowOf(fast, j);
            for (std::size_t p = 0; p < outer.size(); ++p) {
                for (std::size_t q = 0; q < inner.size(); ++q) {
                    builder.append(outer.columns[p] * stride + inner.columns[q],
                                   outer.values[p] * inner.values[q]);
                }
            }
            builder.finishRow();
        }
    }
    return builder.take();
}

SparseMatrix diagonalMatrix(const Vector& diagonal)
{
    SparseBuilder builder(diagonal.size(), diagonal.size(), diagonal.size());
    for (int i = 0; i < diagonal.size(); ++i) {
        builder.append(i, diagonal[i]);
        builder.finishRow();
    }
    return builder.take();
}

Vector diagonalOf(const SparseMatrix& a)
{
    Vector diagonal(a.rows());
    parallelFor(a.rows(), a.nonZeros(), [&](Index i) {
        const SparseRow row = rowOf(a, i);
        const auto found = std::ranges::find(row.columns, i);
        diagonal[i] = found == row.columns.end() ? 0 : row.values[found - row.columns.begin()];
    });
    return diagonal;
}

SparseMatrix pruned(const SparseMatrix& a, double threshold)
{
    SparseBuilder builder(a.rows(), a.cols(), a.nonZeros());
    for (Index i = 0; i < a.rows(); ++i) {
        const SparseRow row = rowOf(a, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            if (row.columns[k] == i || !(std::abs(row.values[k]) <= threshold)) {
                builder.append(row.columns[k], row.values[k]);
            }
        }
        builder.finishRow();
    }
    return builder.take();
}

SparseMatrix submatrix(const SparseMatrix& a, const Ordering& rows, const Ordering& columns)
{
    std::vector<int> newColumn(a.cols(), -1);
    for (int k = 0; k < std::ssize(columns); ++k) {
        newColumn[columns[k]] = k;
    }
    SparseBuilder builder(std::ssize(rows), std::ssize(columns));
    WorkRow work(std::ssize(columns));
    for (const int i : rows) {
        const SparseRow row = rowOf(a, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            if (const int column = newColumn[row.columns[k]]; column >= 0) {
                work.add(column, row.values[k]);
            }
        }
        builder.finishRow(work);
    }
    return builder.take();
}

double largestMagnitude(const SparseMatrix& a)
{
    return a.nonZeros() == 0 ? 0.0 : a.coeffs().abs().maxCoeff();
}

bool isSymmetric(const SparseMatrix& a, double tolerance)
{
    if (a.rows() != a.cols()) {
        return false;
    }
    const Vector scale = diagonalOf(a).cwiseAbs().cwiseSqrt();
    const auto differ = [&](Index i, Index j, double entry, double mirror) {
        return entry != mirror &&
               std::abs(entry - mirror) >
                   tolerance * std::max({std::abs(entry), std::abs(mirror), scale[i] * scale[j]});
    };
    // The rows ask for their mirror images in ascending order, so each row is passed through once.
    const int* const columns = a.innerIndexPtr();
    const double* const values = a.valuePtr();
    std::vector<int> next(a.outerIndexPtr(), a.outerIndexPtr() + a.rows());
    for (Index i = 0; i < a.rows(); ++i) {
        for (int k = next[i]; k < a.outerIndexPtr()[i + 1]; ++k) {
            const int j = columns[k];
            const int end = a.outerIndexPtr()[j + 1];
            for (; j > i && next[j] < end && columns[next[j]] < i; ++next[j]) {
                if (differ(j, columns[next[j]], values[next[j]], 0)) {
                    return false;
                }
            }
            const bool hasMirror = j > i && next[j] < end && columns[next[j]] == i;
            if (j != i && differ(i, j, values[k], hasMirror ? values[next[j]++] : 0)) {
                return false;
            }
        }
    }
    return true;
}

Index bandwidth(const SparseMatrix& a)
{
    Index widest = 0;
    for (Index i = 0; i < a.rows(); ++i) {
        if (const SparseRow row = rowOf(a, i); row.size() > 0) {
            widest = std::max({widest, i - row.columns.front(), row.columns.back() - i});
        }
    }
    return widest;
}

double dotProduct(const Vector& x, const Vector& y)
{
    return parallelSum(x.size(), [&](Index first, Index length) {
        return x.segment(first, length).dot(y.segment(first, length));
    });
}

Vector randomVector(Index size, std::uint32_t seed)
{
    std::minstd_rand generator(seed);
    Vector x(size);
    for (double& value : x) {
        value = 2.0 * static_cast<double>(generator()) / std::minstd_rand::modulus - 1;
    }
    return x;
}

} // namespace solverscope
