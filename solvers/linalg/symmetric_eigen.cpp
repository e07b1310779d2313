#include "solvers/linalg/symmetric_eigen.h"

#include "solvers/linalg/lapack.h"

#include <limits>

namespace solverscope {

SymmetricEigen symmetricEigenOf(DenseMatrix matrix)
{
    prepareLapack();
    const auto n = static_cast<lapack_int>(matrix.rows());
    Vector values(n);
    if (LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', n, matrix.data(), n, values.data()) != 0) {
        values.setConstant(std::numeric_limits<double>::quiet_NaN());
    }
    return {values, std::move(matrix)};
}

SymmetricEigen Tridiagonal::eigenOf(Index order, bool withVectors) const
{
    prepareLapack();
    const auto n = static_cast<lapack_int>(order);
    SymmetricEigen eigen{Vector::Map(diagonal.data(), n), DenseMatrix(n, withVectors ? n : 1)};
    std::vector<double> work = beside;
    work.resize(n);
    if (LAPACKE_dstev(LAPACK_COL_MAJOR, withVectors ? 'V' : 'N', n, eigen.values.data(), work.data(),
                      eigen.vectors.data(), n) != 0) {
        eigen.values.setConstant(std::numeric_limits<double>::quiet_NaN());
    }
    return eigen;
}

} // namespace solverscope
