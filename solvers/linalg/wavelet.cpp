#include "solvers/linalg/wavelet.h"

#include "solvers/linalg/lapack.h"
#include "solvers/linalg/sparse_builder.h"

#include <numbers>

namespace solverscope {
namespace {

/// The roots of Σ_{k<N} C(N − 1 + k, k) y^k, as the eigenvalues of its companion matrix.
Eigen::VectorXcd rootsOfDaubechiesPolynomial(int moments)
{
    const int degree = moments - 1;
    Vector coefficients = Vector::Ones(moments);
    for (int k = 1; k <= degree; ++k) {
        coefficients[k] = coefficients[k - 1] * (degree + k) / k;
    }
    Eigen::VectorXcd roots(degree);
    if (degree > 0) {
        Eigen::MatrixXcd companion = Eigen::MatrixXcd::Zero(degree, degree);
        companion.diagonal(-1).setOnes();
        companion.col(degree - 1).real() = -coefficients.head(degree) / coefficients[degree];
        prepareLapack();
        LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', degree, companion.data(), degree, roots.data(), nullptr, 1,
                      nullptr, 1);
    }
    return roots;
}

} // namespace

Vector daubechiesFilter(int taps)
{
    // The filter's zeros: N at −1, and for each root y the z inside the unit circle with z + 1/z = 2 − 4y.
    std::vector<Complex> zeros(taps / 2, -1.0);
    for (const Complex y : rootsOfDaubechiesPolynomial(taps / 2)) {
        const Complex z = 1.0 - 2.0 * y + std::sqrt(4.0 * y * (y - 1.0));
        zeros.push_back(std::abs(z) < 1 ? z : 1.0 / z);
    }
    Eigen::VectorXcd filter = Eigen::VectorXcd::Unit(taps, 0);
    for (const Complex zero : zeros) {
        for (int k = taps - 1; k > 0; --k) {
            filter[k] -= zero * filter[k - 1];
        }
    }
    return filter.real() * (std::numbers::sqrt2 / filter.real().sum());
}

SparseMatrix waveletBand(const Vector& filter, int size, Band band)
{
    const int half = (size + 1) / 2;
    const auto taps = static_cast<int>(filter.size());
    SparseBuilder builder(half, size, Index{half} * taps);
    WorkRow row(size);
    for (int i = 0; i < half; ++i) {
        for (int k = 0; k < taps; ++k) {
            if (const int column = (2 * i + k) % (2 * half); column < size) {
                row.add(column, band == Band::Low ? filter[k] : (1 - k % 2 * 2) * filter[taps - 1 - k]);
            }
        }
        builder.finishRow(row);
    }
    return builder.take();
}

} // namespace solverscope
