#pragma once

#include "solvers/methods/krylov/iteration.h"

namespace solverscope {

/// p(λ) = Π (1 − λ / θ) over its roots θ. A Krylov method multiplies the residual's part along each
/// eigenvector of A B by p of its eigenvalue.
struct ResidualPolynomial {
    std::vector<Complex> roots = {};

    /// log₁₀ |p(λ)|
    [[nodiscard]] double decadesAt(Complex lambda) const;
};

[[nodiscard]] ResidualPolynomial residualPolynomialOf(const DenseMatrix& projection, const ResidualForm& form,
                                                      bool isOfComplexSystem);

} // namespace solverscope
