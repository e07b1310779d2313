#include "solvers/methods/multilevel/spline_splitting.h"

#include "solvers/linalg/quadrature.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"

#include <Eigen/QR>
#include <cmath>

namespace solverscope {
namespace {

/// The mass or the stiffness matrix, without the first and the last function.
SparseMatrix gramMatrixOf(const SplineBasis& basis, bool ofSlopes)
{
    const int elements = basis.size() - basis.degree;
    const int size = basis.size() - 2;
    const int width = basis.degree + 1;
    std::vector<Triplet> entries;
    for (const auto& [position, weight] : gaussRule(width)) {
        for (int element = 0; element < elements; ++element) {
            const SplineBasis::Values at = basis.at((element + position) / elements);
            const auto& f = ofSlopes ? at.slopes : at.values;
            for (int k = 0; k < width * width; ++k) {
                const int i = at.first + k / width - 1;
                const int j = at.first + k % width - 1;
                if (std::min(i, j) >= 0 && std::max(i, j) < size) {
                    entries.push_back({i, j, weight / elements * f.at(k / width) * f.at(k % width)});
                }
            }
        }
    }
    return fromTriplets(size, size, entries);
}

/// Column l holds the derivative of order 2l + 1 at 0 of the functions 1 … p − 1, scaled to length 1.
DenseMatrix oddDerivativesAtEnd(int degree)
{
    DenseMatrix differences = DenseMatrix::Identity(degree, degree);
    DenseMatrix conditions(degree - 1, degree / 2);
    for (int q = 1; q < degree; ++q) {
        for (int i = degree - 1; i >= q; --i) {
            differences.col(i) = (differences.col(i) - differences.col(i - 1)) / (i - q + 1);
        }
        if (q % 2 == 1) {
            conditions.col(q / 2) = differences.col(q).tail(degree - 1).normalized();
        }
    }
    return conditions;
}

} // namespace

SplineSplitting splittingOf(const SplineBasis& basis)
{
    const int size = basis.size() - 2;
    const int touched = basis.degree - 1;
    const int conditions = basis.degree / 2;
    const int free = touched - conditions;
    // The first columns span the conditions, and the others their null space.
    const DenseMatrix q = oddDerivativesAtEnd(basis.degree).householderQr().householderQ();

    const int innerSize = size - 2 * conditions;
    std::vector<Triplet> entries;
    for (int i = 0; i < size; ++i) {
        for (int j = 0; j < free && i < touched; ++j) {
            entries.push_back({i, j, q(i, conditions + j)});
            entries.push_back({size - 1 - i, innerSize - 1 - j, q(i, conditions + j)});
        }
        if (i >= touched && i < size - touched) {
            entries.push_back({i, i - conditions, 1});
        }
    }
    DenseMatrix ends = DenseMatrix::Zero(Index{2} * conditions, size);
    ends.topLeftCorner(conditions, touched) = q.leftCols(conditions).transpose();
    ends.bottomRightCorner(conditions, touched) = q.leftCols(conditions).transpose().rowwise().reverse();
    const SparsePtr mass = share(gramMatrixOf(basis, false));
    BandCholesky(*mass).divide(ends);
    return {mass, share(gramMatrixOf(basis, true)), share(fromTriplets(size, innerSize, entries)),
            ends.transpose()};
}

BandCholesky::BandCholesky(const SparseMatrix& matrix)
    : m_band(DenseMatrix::Zero(bandwidth(matrix) + 1, matrix.rows()))
{
    for (Index i = 0; i < matrix.rows(); ++i) {
        const Index first = std::max<Index>(0, i + 1 - m_band.rows());
        for (Index j = first; j <= i; ++j) {
            const double rest =
                matrix.coeff(i, j) -
                m_band.col(i).segment(i - j + 1, j - first).dot(m_band.col(j).segment(1, j - first));
            m_band(i - j, i) = j == i ? std::sqrt(rest) : rest / m_band(0, j);
        }
    }
}

void BandCholesky::divide(DenseMatrix& x) const
{
    for (Index j = 0; j < x.cols(); ++j) {
        for (Index k = 1; k < std::min(m_band.rows(), j + 1); ++k) {
            x.col(j) -= m_band(k, j) * x.col(j - k);
        }
        x.col(j) *= 1 / m_band(0, j);
    }
    for (Index j = x.cols() - 1; j >= 0; --j) {
        for (Index k = 1; k < std::min(m_band.rows(), x.cols() - j); ++k) {
            x.col(j) -= m_band(k, j + k) * x.col(j + k);
        }
        x.col(j) *= 1 / m_band(0, j);
    }
    countFlops((4 * m_band.rows() - 2) * x.size());
}

} // namespace solverscope
