#include "solvers/methods/krylov/iteration.h"
#include "solvers/platform/monitor.h"

#include <cmath>
#include <utility>

namespace solverscope {
namespace {

/// Paige and Saunders, "Solution of sparse indefinite systems of linear equations" (1975). Lanczos vectors v,
/// orthonormal in the inner product of B, make A B tridiagonal, and rotations keep its QR factors. It
/// minimises r·Br.
class Minres : public Iteration {
public:
    Minres(const Method& method, const Vector& b, Vector start)
        : Iteration(method, b, std::move(start)), m_z(b.size()), m_nextZ(b.size()),
          m_earlierV(Vector::Zero(b.size())), m_w(m_earlierV), m_earlierW(m_earlierV)
    {
        requireLinear(method, "MINRES");
        matrix().residual(b, solution(), m_v);
        method.apply(m_v, m_z);
        const double square = m_v.dot(m_z);
        m_sign = square < 0 ? -1 : 1; // A negative definite B is as good as a positive definite one.
        m_residual = std::sqrt(std::abs(square));
        m_v /= m_residual;
        m_z *= m_sign / m_residual;
    }

    void step() override
    {
        requireNonZero(m_residual, "MINRES", "r·Br");
        matrix().apply(m_z, m_image);
        const double alpha = m_image.dot(m_z);
        m_earlierV = m_image - alpha * m_v - m_beta * m_earlierV;
        precondition(method(), m_earlierV, m_nextZ);
        const double square = m_sign * m_earlierV.dot(m_nextZ);
        if (square < -1e-12 * (alpha * alpha + m_beta * m_beta)) {
            throw Breakdown({"indefinite", "r·Br took both signs, so the preconditioner is not definite, as "
                                           "MINRES assumes. Choose another one, or use GMRES."});
        }
        const double beta = std::sqrt(std::max(square, 0.0));

        // The new column (β, α, β') of the tridiagonal matrix, after the last two rotations.
        const double farAbove = m_earlierSine * m_beta;
        const double above = m_sine * alpha + m_earlierCosine * m_cosine * m_beta;
        const double unrotated = m_cosine * alpha - m_earlierCosine * m_sine * m_beta;
        const double diagonal = std::hypot(unrotated, beta);
        requireNonZero(diagonal, "MINRES", "the new direction's image, as it can for a singular matrix,");
        m_earlierCosine = std::exchange(m_cosine, unrotated / diagonal);
        m_earlierSine = std::exchange(m_sine, beta / diagonal);
        m_earlierW = (m_z - farAbove * m_earlierW - above * m_w) / diagonal;
        m_w.swap(m_earlierW);
        x() += m_cosine * m_residual * m_w;
        m_residual *= -m_sine;

        m_v.swap(m_earlierV);
        m_v /= beta;
        m_z = m_sign / beta * m_nextZ;
        m_beta = beta;
        if (std::ssize(m_lanczos) < largestProjection) {
            m_lanczos.emplace_back(alpha, beta);
        }
        countFlops(17 * m_v.size());
    }

    [[nodiscard]] DenseMatrix projection() const override
    {
        DenseMatrix t = DenseMatrix::Zero(std::ssize(m_lanczos), std::ssize(m_lanczos));
        for (Index k = 0; k < t.rows(); ++k) {
            t(k, k) = m_lanczos[k].first;
            if (k > 0) {
                t(k, k - 1) = t(k - 1, k) = m_lanczos[k - 1].second;
            }
        }
        return m_sign * t;
    }

    [[nodiscard]] std::optional<ResidualForm> residualForm() const override
    {
        return std::ssize(m_lanczos) >= largestProjection ? std::nullopt
                                                          : std::optional(ResidualForm{m_beta});
    }

    [[nodiscard]] std::vector<Finding> findings() const override
    {
        const std::optional<Finding> asymmetry = findAsymmetry(method(), "MINRES");
        return asymmetry ? std::vector{*asymmetry} : std::vector<Finding>();
    }

private:
    Vector m_v;
    Vector m_z; ///< B v
    Vector m_nextZ;
    Vector m_earlierV;
    Vector m_w; ///< The direction of the last correction.
    Vector m_earlierW;
    Vector m_image;
    double m_sign = 1;
    double m_residual = 0; ///< √(r·Br), up to sign.
    double m_beta = 0;
    double m_cosine = 1;
    double m_sine = 0;
    double m_earlierCosine = 1;
    double m_earlierSine = 0;
    std::vector<std::pair<double, double>> m_lanczos;
};

} // namespace

KrylovKind minresKind()
{
    return {.about = {"minres",
                      "MINRES",
                      "Minimises the residual with short recurrences, for a symmetric A that may be "
                      "indefinite and a definite B.",
                      {sweepsParameter()}},
            .build = [](const Settings&, const Method& method, const Vector& b,
                        Vector start) { return std::make_unique<Minres>(method, b, std::move(start)); },
            .vectors = [](const Settings&) { return 9; },
            .prefersSymmetry = true,
            .petsc = [](const Settings&) { return PetscCounterpart{"-ksp_type minres -ksp_pc_side left"}; }};
}

} // namespace solverscope
