#include "solvers/linalg/scaling.h"

#include "solvers/platform/errors.h"

#include <cmath>

namespace solverscope {

Vector unitRowSumScales(const SparseMatrix& a)
{
    Vector scales = a.cwiseAbs() * Vector::Ones(a.cols());
    for (Index i = 0; i < a.rows(); ++i) {
        if (scales[i] == 0) {
            throw InputError("row " + std::to_string(i + 1) +
                             " of the matrix is zero and cannot be scaled; remove that equation");
        }
        scales[i] = (a.coeff(i, i) < 0 ? -1 : 1) / (std::abs(scales[i] - 1) < 1e-14 ? 1 : scales[i]);
    }
    return scales;
}

SparseMatrix rowsScaled(const SparseMatrix& a, const Vector& scales)
{
    return product(diagonalMatrix(scales), a);
}

SparseMatrix Scales::appliedTo(const SparseMatrix& a) const
{
    SparseMatrix scaled = a;
    for (Index i = 0; i < scaled.rows(); ++i) {
        for (Index k = a.outerIndexPtr()[i]; k < a.outerIndexPtr()[i + 1]; ++k) {
            scaled.coeffs()[k] *= rows[i] * columns[a.innerIndexPtr()[k]];
        }
    }
    return scaled;
}

Vector largestInRows(const SparseMatrix& a)
{
    return Vector::NullaryExpr(a.rows(), [&](Index i) {
        double largest = 0;
        for (const double value : rowOf(a, i).values) {
            largest = std::max(largest, std::abs(value));
        }
        return largest > 0 ? largest : 1;
    });
}

Scales equilibrationOf(const SparseMatrix& a)
{
    Scales scales{Vector::Ones(a.rows()), Vector::Ones(a.cols())};
    // Each pass halves the logarithm of what is left.
    for (int pass = 0; pass < 10; ++pass) {
        const SparseMatrix scaled = scales.appliedTo(a);
        scales.rows.array() /= largestInRows(scaled).array().sqrt();
        scales.columns.array() /= largestInRows(transposed(scaled)).array().sqrt();
    }
    return scales;
}

} // namespace solverscope
