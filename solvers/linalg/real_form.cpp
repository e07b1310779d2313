#include "solvers/linalg/real_form.h"

#include "solvers/linalg/sparse_builder.h"

namespace solverscope {

SparseMatrix realFormOf(const SparseMatrix& real, const SparseMatrix* imaginary)
{
    SparseBuilder builder(2 * real.rows(), 2 * real.cols(), 2 * real.nonZeros());
    for (Index i = 0; i < real.rows(); ++i) {
        const SparseRow row = rowOf(real, i);
        for (const int part : {0, 1}) {
            for (std::size_t k = 0; k < row.size(); ++k) {
                const double b = imaginary != nullptr ? rowOf(*imaginary, i).values[k] : 0;
                if (part == 0 || b != 0) {
                    builder.append(2 * row.columns[k], part == 0 ? row.values[k] : b);
                }
                if (part == 1 || b != 0) {
                    builder.append(2 * row.columns[k] + 1, part == 0 ? -b : row.values[k]);
                }
            }
            builder.finishRow();
        }
    }
    return builder.take();
}

Vector realFormOf(const Eigen::VectorXcd& z)
{
    return Vector::NullaryExpr(2 * z.size(),
                               [&](Index k) { return k % 2 == 0 ? z[k / 2].real() : z[k / 2].imag(); });
}

DenseMatrix denseRealFormOf(const Eigen::MatrixXcd& matrix)
{
    return DenseMatrix::NullaryExpr(2 * matrix.rows(), 2 * matrix.cols(), [&](Index i, Index j) {
        const Complex z = matrix(i / 2, j / 2);
        return i % 2 == j % 2 ? z.real() : i % 2 == 1 ? z.imag() : -z.imag();
    });
}

std::optional<Eigen::MatrixXcd> complexFormOf(const DenseMatrix& matrix)
{
    if (matrix.rows() % 2 != 0 || matrix.size() == 0) {
        return std::nullopt;
    }
    const Eigen::MatrixXcd z =
        Eigen::MatrixXcd::NullaryExpr(matrix.rows() / 2, matrix.cols() / 2, [&](Index i, Index j) {
            return Complex(matrix(2 * i, 2 * j), matrix(2 * i + 1, 2 * j));
        });
    const double size = std::max(1.0, matrix.cwiseAbs().maxCoeff());
    return (denseRealFormOf(z) - matrix).cwiseAbs().maxCoeff() <= 1e-8 * size ? std::optional(z)
                                                                              : std::nullopt;
}

std::pair<SparsePtr, SparsePtr> complexPartsOf(const SparseMatrix& realForm)
{
    std::vector<Triplet> real;
    std::vector<Triplet> imaginary;
    for (int i = 0; 2 * Index{i} < realForm.rows(); ++i) {
        const SparseRow row = rowOf(realForm, 2 * Index{i});
        for (std::size_t k = 0; k < row.size(); ++k) {
            const bool isReal = row.columns[k] % 2 == 0;
            real.push_back({i, row.columns[k] / 2, isReal ? row.values[k] : 0});
            imaginary.push_back({i, row.columns[k] / 2, isReal ? 0 : 0 - row.values[k]});
        }
    }
    const auto matrixOf = [&](const std::vector<Triplet>& entries) {
        return share(fromTriplets(realForm.rows() / 2, realForm.cols() / 2, entries));
    };
    return {matrixOf(real), matrixOf(imaginary)};
}

Vector timesImaginaryUnit(const Vector& x)
{
    return Vector::NullaryExpr(x.size(), [&](Index k) { return k % 2 == 0 ? -x[k + 1] : x[k - 1]; });
}

} // namespace solverscope
