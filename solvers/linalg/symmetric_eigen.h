#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

struct SymmetricEigen {
    /// Ascending; NaN if LAPACK fails.
    Vector values;
    /// Orthonormal columns.
    DenseMatrix vectors = {};
};

[[nodiscard]] SymmetricEigen symmetricEigenOf(DenseMatrix matrix);

/// The matrix T that the Lanczos process builds.
struct Tridiagonal {
    std::vector<double> diagonal = {};
    /// Entry k couples k and k + 1; there may be one more than T has.
    std::vector<double> beside = {};

    /// Of the leading part of this order.
    [[nodiscard]] SymmetricEigen eigenOf(Index order, bool withVectors = true) const;
    [[nodiscard]] Index size() const { return std::ssize(diagonal); }
};

} // namespace solverscope
