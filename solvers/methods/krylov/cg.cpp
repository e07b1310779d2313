#include "solvers/methods/krylov/iteration.h"
#include "solvers/methods/krylov/lanczos_record.h"
#include "solvers/platform/monitor.h"

namespace solverscope {
namespace {

/// Notices when a quadratic form takes both signs, which a definite one cannot.
class SignWatch {
public:
    void see(double value) { (value > 0 ? m_positive : m_negative) = true; }
    [[nodiscard]] bool wouldSeeBothWith(double value) const
    {
        return !sawBoth() && (value > 0 ? m_negative : m_positive);
    }
    [[nodiscard]] bool sawBoth() const { return m_positive && m_negative; }

private:
    bool m_positive = false;
    bool m_negative = false;
};

/// Hestenes and Stiefel, "Methods of conjugate gradients for solving linear systems" (1952).
/// Every side of preconditioning gives the same iterates; on the left ‖B r‖ is reported as well.
class ConjugateGradients : public Iteration {
public:
    ConjugateGradients(const Method& method, const Vector& b, Vector start, Side side)
        : Iteration(method, b, std::move(start)), m_side(side), m_z(b.size()), m_p(Vector::Zero(b.size()))
    {
        requireLinear(method, "CG");
        matrix().residual(b, solution(), m_r);
        if (side == Side::Left) {
            method.apply(m_r, m_z);
        }
    }

    void step() override
    {
        if (m_side != Side::Left) {
            precondition(method(), m_r, m_z);
        }
        const double rho = dotProduct(m_r, m_z);
        requireNonZero(rho, "CG", "r·Br");
        const double beta = m_rho == 0 ? 0 : rho / m_rho;
        parallelPieces(m_p.size(), 3 * m_p.size(), [&](Index first, Index end) {
            const auto piece = Eigen::seqN(first, end - first);
            m_p(piece) = m_z(piece) + beta * m_p(piece);
        });

        matrix().apply(m_p, m_q);
        const double curvature = dotProduct(m_p, m_q);
        requireNonZero(curvature, "CG", "p·Ap");
        const double alpha = rho / curvature;
        parallelPieces(m_p.size(), 6 * m_p.size(), [&](Index first, Index end) {
            const auto piece = Eigen::seqN(first, end - first);
            x()(piece) += alpha * m_p(piece);
            m_r(piece) -= alpha * m_q(piece);
        });
        if (m_side == Side::Left) {
            precondition(method(), m_r, m_z);
        }

        m_rho = rho;
        m_lanczos.add(beta, alpha);
        if (!m_signOfA.wouldSeeBothWith(curvature) || !isWithinRounding(curvature)) {
            m_signOfA.see(curvature);
        }
        m_signOfB.see(rho);
        countFlops(10 * m_r.size());
    }

    [[nodiscard]] std::optional<double> preconditionedResidual() const override
    {
        return m_side == Side::Left ? std::optional(safeNorm(m_z)) : std::nullopt;
    }

    [[nodiscard]] DenseMatrix projection() const override { return m_lanczos.matrix(); }
    [[nodiscard]] std::optional<ResidualForm> residualForm() const override
    {
        return m_lanczos.isFull() ? std::nullopt : std::optional(ResidualForm());
    }

    [[nodiscard]] std::vector<Finding> findings() const override
    {
        if (std::optional<Finding> asymmetry = findAsymmetry(method(), "CG")) {
            return {*asymmetry};
        }
        if (m_signOfA.sawBoth()) {
            return {{"indefinite",
                     "p·Ap took both signs, so the matrix is not definite, as CG assumes. Use GMRES."}};
        }
        if (m_signOfB.sawBoth()) {
            return {{"indefinite",
                     "r·Br took both signs, so the preconditioner is not definite, as CG assumes. "
                     "Choose another one, or use GMRES."}};
        }
        return {};
    }

private:
    /// Along a null vector of a semi-definite matrix, p·Ap has any sign.
    [[nodiscard]] bool isWithinRounding(double curvature) const
    {
        return std::abs(curvature) < 1e-13 * m_p.cwiseAbs2().dot(matrix().rowSizes());
    }

    Side m_side;
    Vector m_r;
    Vector m_z;
    Vector m_p;
    Vector m_q;
    double m_rho = 0;
    LanczosRecord m_lanczos;
    SignWatch m_signOfA;
    SignWatch m_signOfB;
};

} // namespace

KrylovKind cgKind()
{
    return {.about = {"cg",
                      "CG",
                      "Conjugate gradients, for symmetric definite A and B.",
                      {sideParameter(), sweepsParameter()}},
            .build =
                [](const Settings& settings, const Method& method, const Vector& b, Vector start) {
                    return std::make_unique<ConjugateGradients>(method, b, std::move(start),
                                                                sideOf(settings));
                },
            .prefersSymmetry = true,
            .petsc = [](const Settings&) { return PetscCounterpart{"-ksp_type cg", {"side"}}; }};
}

} // namespace solverscope
