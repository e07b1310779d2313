#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// All eigenvalues, by LAPACK. Empty if the matrix is not finite or the QR algorithm fails.
[[nodiscard]] std::vector<Complex> eigenvaluesOf(DenseMatrix matrix);

struct ComputedEigenvalue {
    Complex value;
    /// How far rounding may have moved it, to first order: ε ‖M‖ / |yᴴx| for its unit left and right vectors,
    /// with ‖M‖ at least 1. For a defective eigenvalue this can be far too large.
    double error;
};

/// Empty if the matrix is not finite or the QR algorithm fails.
[[nodiscard]] std::vector<ComputedEigenvalue> eigenvaluesWithErrors(DenseMatrix matrix);
[[nodiscard]] std::vector<ComputedEigenvalue> complexEigenvaluesWithErrors(Eigen::MatrixXcd matrix);

/// The eigenvalues of a Krylov method's projection. If that is the real form of a complex matrix, they are
/// its own.
[[nodiscard]] std::vector<Complex> ritzValuesOf(const DenseMatrix& projection, bool isOfComplexSystem);

/// The largest singular value over the least; NaN if they cannot be computed.
[[nodiscard]] double conditionNumberOf(DenseMatrix matrix);

/// The dimension of the null space: the singular values below n·ε times the largest, after scaling the rows
/// and columns to unit size.
[[nodiscard]] Index nullityOf(DenseMatrix matrix);

} // namespace solverscope
