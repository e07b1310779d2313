#include "solvers/analysis/residual_polynomial.h"

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/linalg/lapack.h"
#include "solvers/linalg/real_form.h"

#include <cmath>
#include <utility>

namespace solverscope {

double ResidualPolynomial::decadesAt(Complex lambda) const
{
    double decades = 0;
    double square = 1;
    for (const Complex root : roots) {
        square *= std::norm(root - lambda) / std::norm(root);
        if (square < 1e-100 || square > 1e100) {
            decades += std::log10(std::exchange(square, 1)) / 2;
        }
    }
    return decades + std::log10(square) / 2;
}

ResidualPolynomial residualPolynomialOf(const DenseMatrix& projection, const ResidualForm& form,
                                        bool isOfComplexSystem)
{
    const std::optional<Eigen::MatrixXcd> own = isOfComplexSystem ? complexFormOf(projection) : std::nullopt;
    DenseMatrix h = projection;
    if (const auto n = static_cast<lapack_int>(h.rows()); form.below != 0 && n > 0) {
        // In real form the transpose is the adjoint, and e has two columns.
        const lapack_int columns = own ? 2 : 1;
        DenseMatrix transpose = h.transpose();
        DenseMatrix last = form.below * DenseMatrix::Identity(n, n).rightCols(columns);
        std::vector<lapack_int> pivots(n);
        prepareLapack();
        if (LAPACKE_dgesv(LAPACK_COL_MAJOR, n, columns, transpose.data(), n, pivots.data(), last.data(), n) !=
            0) {
            return {};
        }
        h.rightCols(columns) += form.below * last;
    }
    ResidualPolynomial polynomial{ritzValuesOf(h, own.has_value())};
    polynomial.roots.insert(polynomial.roots.end(), form.furtherRoots.begin(), form.furtherRoots.end());
    return polynomial;
}

} // namespace solverscope
