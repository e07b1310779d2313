#include "solvers/core/scaling.h"

#include "solvers/core/errors.h"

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

} // namespace solverscope
