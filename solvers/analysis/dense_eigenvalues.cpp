#include "solvers/analysis/dense_eigenvalues.h"

#include "solvers/linalg/lapack.h"
#include "solvers/linalg/real_form.h"

#include <algorithm>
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

std::vector<ComputedEigenvalue> eigenvaluesWithErrors(DenseMatrix matrix)
{
    const auto size = static_cast<lapack_int>(matrix.rows());
    if (size == 0 || !matrix.allFinite()) {
        return {};
    }
    prepareLapack();
    constexpr double epsilon = std::numeric_limits<double>::epsilon();
    // Balancing moves the eigenvalues that the pattern alone reveals to both ends of the diagonal.
    lapack_int first = 0;
    lapack_int last = 0;
    Vector work(size);
    LAPACKE_dgebal(LAPACK_COL_MAJOR, 'B', size, matrix.data(), size, &first, &last, work.data());
    std::vector<ComputedEigenvalue> values;
    for (lapack_int k = 0; k < size; ++k) {
        if (k + 1 < first || k >= last) {
            values.push_back({matrix(k, k), epsilon});
        }
    }

    // The conditions are those of the Schur form, so the Schur vectors are not needed.
    const lapack_int n = last - first + 1;
    DenseMatrix t = matrix.block(first - 1, first - 1, n, n);
    const double norm = std::max(1.0, safeNorm(t.reshaped()));
    Vector real(n);
    Vector imaginary(n);
    DenseMatrix left = DenseMatrix::Zero(n, n);
    DenseMatrix right = left;
    Vector cosines(n);
    lapack_int count = 0;
    if (LAPACKE_dgehrd(LAPACK_COL_MAJOR, n, 1, n, t.data(), n, work.data()) != 0 ||
        LAPACKE_dhseqr(LAPACK_COL_MAJOR, 'S', 'N', n, 1, n, t.data(), n, real.data(), imaginary.data(),
                       left.data(), n) != 0 ||
        LAPACKE_dtrevc(LAPACK_COL_MAJOR, 'B', 'A', nullptr, n, t.data(), n, left.data(), n, right.data(), n,
                       n, &count) != 0 ||
        LAPACKE_dtrsna(LAPACK_COL_MAJOR, 'E', 'A', nullptr, n, t.data(), n, left.data(), n, right.data(), n,
                       cosines.data(), work.data(), n, &count) != 0) {
        return {};
    }
    for (lapack_int k = 0; k < n; ++k) {
        values.push_back({{real[k], imaginary[k]}, epsilon * norm / cosines[k]});
    }
    return values;
}

std::vector<ComputedEigenvalue> complexEigenvaluesWithErrors(Eigen::MatrixXcd matrix)
{
    const auto n = static_cast<lapack_int>(matrix.rows());
    prepareLapack();
    Eigen::VectorXcd values(n);
    Eigen::MatrixXcd left(n, n);
    Eigen::MatrixXcd right(n, n);
    DenseMatrix work(n, 3);
    lapack_int first = 0;
    lapack_int last = 0;
    double norm = 0;
    if (!matrix.allFinite() ||
        LAPACKE_zgeevx(LAPACK_COL_MAJOR, 'B', 'V', 'V', 'E', n, matrix.data(), n, values.data(), left.data(),
                       n, right.data(), n, &first, &last, work.col(0).data(), &norm, work.col(1).data(),
                       work.col(2).data()) != 0) {
        return {};
    }
    std::vector<ComputedEigenvalue> all(n);
    for (lapack_int k = 0; k < n; ++k) {
        const bool isIsolated = k + 1 < first || k >= last;
        all[k] = {values[k], std::numeric_limits<double>::epsilon() *
                                 (isIsolated ? 1 : std::max(1.0, norm) / work(k, 1))};
    }
    return all;
}

std::vector<Complex> ritzValuesOf(const DenseMatrix& projection, bool isOfComplexSystem)
{
    const std::optional<Eigen::MatrixXcd> own = isOfComplexSystem ? complexFormOf(projection) : std::nullopt;
    if (!own) {
        return eigenvaluesOf(projection);
    }
    std::vector<Complex> values;
    std::ranges::transform(complexEigenvaluesWithErrors(*own), std::back_inserter(values),
                           &ComputedEigenvalue::value);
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
