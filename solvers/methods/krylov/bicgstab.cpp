#include "solvers/linalg/scratch.h"
#include "solvers/methods/krylov/iteration.h"
#include "solvers/methods/krylov/lanczos_record.h"
#include "solvers/platform/monitor.h"

namespace solverscope {
namespace {

/// Van der Vorst, "Bi-CGSTAB: a fast and smoothly converging variant of Bi-CG" (1992).
class BiCgStab : public Iteration {
public:
    BiCgStab(const Method& method, const Vector& b, Vector start, Side side)
        : Iteration(method, b, std::move(start)), m_system(method, side), m_p(Vector::Zero(b.size())),
          m_v(m_p)
    {
        requireLinear(method, name);
        m_system.residual(b, solution(), m_r);
        m_shadow = m_r;
    }

    void step() override
    {
        const double rho = m_shadow.dot(m_r);
        requireNonZero(rho, name, "r₀·r");
        requireNonZero(m_omega, name, "ω");
        const double beta = m_rho == 0 ? 0 : (rho / m_rho) * (m_alpha / m_omega);
        m_p = m_r + beta * (m_p - m_omega * m_v);

        Scratch y(m_r.size());
        m_system.apply(m_p, y, m_v);
        const double pivot = m_shadow.dot(m_v);
        requireNonZero(pivot, name, "r₀·v");
        m_alpha = rho / pivot;
        m_r -= m_alpha * m_v;

        Scratch z(m_r.size());
        Scratch t(m_r.size());
        m_system.apply(m_r, z, t);
        // t = 0 means that the half step has already solved the system.
        const double squaredLength = t.squaredNorm();
        m_omega = squaredLength == 0 ? 0 : t.dot(m_r) / squaredLength;
        x() += m_alpha * y + m_omega * z;
        m_r -= m_omega * t;

        m_rho = rho;
        if (!m_lanczos.isFull() && m_omega != 0) {
            m_smoothingRoots.push_back(1 / m_omega);
        }
        m_lanczos.add(beta, m_alpha);
        countFlops(20 * m_r.size());
    }

    [[nodiscard]] std::optional<double> preconditionedResidual() const override
    {
        return m_system.hasLeft() ? std::optional(safeNorm(m_r)) : std::nullopt;
    }

    [[nodiscard]] DenseMatrix projection() const override { return m_lanczos.matrix(); }
    [[nodiscard]] std::optional<ResidualForm> residualForm() const override
    {
        return m_lanczos.isFull() ? std::nullopt : std::optional(ResidualForm{0, m_smoothingRoots});
    }

private:
    static constexpr const char* name = "BiCGSTAB";

    PreconditionedSystem m_system;
    Vector m_r;
    Vector m_shadow;
    Vector m_p;
    Vector m_v;
    double m_rho = 0;
    double m_alpha = 1;
    double m_omega = 1;
    LanczosRecord m_lanczos;
    std::vector<double> m_smoothingRoots;
};

} // namespace

KrylovKind bicgstabKind()
{
    return {.about = {"bicgstab",
                      "BiCGSTAB",
                      "For any matrix, in fixed memory; a step applies A and B twice.",
                      {sideParameter(), sweepsParameter()}},
            .build =
                [](const Settings& settings, const Method& method, const Vector& b, Vector start) {
                    return std::make_unique<BiCgStab>(method, b, std::move(start), sideOf(settings));
                },
            .petsc = [](const Settings& settings) { return petscWithSide(settings, "bcgs"); }};
}

} // namespace solverscope
