#include "solvers/analysis/dense_eigenvalues.h"

#include "solvers/linalg/lapack.h"

#include <limits>

namespace solverscope {

namespace {

/// Descending; NaN on failure.
Vector singularValuesOf(DenseMatrix matrix)
{
    prepareLapack();
    const auto n = static_cast<lapack_int>(matrix.rows());
    Vector values(n);
    if (LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'N', n, n, matrix.data(), n, values.data(), nullptr, 1, nullptr,
                       1) != 0) {
        values.setConstant(NAN);
    }
    return values;
}

} // namespace

std::vector<Complex> eigenvaluesOf(DenseMatrix matrix)
{
    const auto n = static_cast<lapack_int>(matrix.rows());
    if (n == 0 || !matrix.allFinite()) {
        return {};
    }
    prepareLapack();
    Vector real(n);
    Vector imaginary(n);
    if (LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, matrix.data(), n, real.data(), imaginary.data(), nullptr,
                      1, nullptr, 1) != 0) {
        return {};
    }
    std::vector<Complex> values(n);
    for (int k = 0; k < n; ++k) {
        values[k] = {real[k], imaginary[k]};
    }
    return values;
}

Index nullityOf(DenseMatrix matrix)
{
    const auto reciprocal = [](double size) { return size > 0 ? 1 / size : 1; };
    matrix = Vector(matrix.cwiseAbs().rowwise().maxCoeff()).unaryExpr(reciprocal).asDiagonal() * matrix;
    matrix = matrix * Vector(matrix.cwiseAbs().colwise().maxCoeff()).unaryExpr(reciprocal).asDiagonal();

    const Vector values = singularValuesOf(std::move(matrix));
    return (values.array() <=
            static_cast<double>(values.size()) * std::numeric_limits<double>::epsilon() * values[0])
        .count();
}

double conditionNumberOf(DenseMatrix matrix)
{
    const Vector values = singularValuesOf(std::move(matrix));
    return values[0] / values[values.size() - 1];
}

} // namespace solverscope
