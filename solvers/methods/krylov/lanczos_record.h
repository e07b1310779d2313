#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// The tridiagonal Lanczos matrix that is implicit in the coefficients of CG, BiCG and BiCGSTAB.
class LanczosRecord {
public:
    /// One step p = r + β p, x += α p. The first step has β = 0.
    void add(double beta, double alpha);
    [[nodiscard]] DenseMatrix matrix() const;
    /// Whether it has stopped growing.
    [[nodiscard]] bool isFull() const;

private:
    std::vector<double> m_betas;
    std::vector<double> m_alphas;
};

} // namespace solverscope
