#include "solvers/methods/krylov/lanczos_record.h"

#include "solvers/methods/krylov/iteration.h"

#include <cmath>

namespace solverscope {

void LanczosRecord::add(double beta, double alpha)
{
    if (!isFull()) {
        m_betas.push_back(beta);
        m_alphas.push_back(alpha);
    }
}

bool LanczosRecord::isFull() const
{
    return std::ssize(m_alphas) >= largestProjection;
}

DenseMatrix LanczosRecord::matrix() const
{
    const Index order = std::ssize(m_alphas);
    DenseMatrix t = DenseMatrix::Zero(order, order);
    for (Index k = 0; k < order; ++k) {
        t(k, k) = 1 / m_alphas[k];
        if (k > 0) {
            // Only the product β/α² of the two off-diagonal entries matters to the eigenvalues.
            t(k, k) += m_betas[k] / m_alphas[k - 1];
            t(k, k - 1) = std::sqrt(std::abs(m_betas[k])) / std::abs(m_alphas[k - 1]);
            t(k - 1, k) = std::copysign(t(k, k - 1), m_betas[k]);
        }
    }
    return t;
}

} // namespace solverscope
