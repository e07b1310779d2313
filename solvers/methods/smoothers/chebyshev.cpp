#include "solvers/core/method.h"
#include "solvers/linalg/scratch.h"
#include "solvers/methods/smoothers/spectral_bound.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

/// E = T_k((θ − D⁻¹A)/δ) / T_k(θ/δ), the polynomial of degree k that is least on [θ − δ, θ + δ].
/// The recurrence is that of Saad, "Iterative Methods for Sparse Linear Systems" (2003).
class Chebyshev : public Method {
public:
    Chebyshev(const OperatorPtr& a, int degree, double ratio)
        : Method(a), m_degree(degree), m_inverseDiagonal(a->inverseDiagonal()),
          m_upper(boundOnJacobiSpectrum(*a, m_inverseDiagonal)), m_lower(m_upper / ratio)
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        const double theta = (m_upper + m_lower) / 2;
        const double delta = (m_upper - m_lower) / 2;
        Scratch update(r.size());
        Scratch residual(r.size());
        update = m_inverseDiagonal.cwiseProduct(r) / theta;
        z = update;
        double rho = delta / theta;
        for (int k = 1; k < m_degree; ++k) {
            checkpoint();
            matrix().residual(r, z, residual);
            const double next = 1 / (2 * theta / delta - rho);
            update = next * rho * update + (2 * next / delta) * m_inverseDiagonal.cwiseProduct(residual);
            z += update;
            rho = next;
        }
        countFlops((5 * m_degree - 3) * r.size());
    }

    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override
    {
        return fmt::format("Chebyshev (degree {})", m_degree);
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        return {.facts = {
                    {"Step", fmt::format("a polynomial of degree {} in D⁻¹A", m_degree)},
                    {"Damps", fmt::format("λ from {} to {}", formatNumber(m_lower), formatNumber(m_upper))}}};
    }

    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool /*reversed*/) const override
    {
        const auto polynomial = [degree = static_cast<double>(m_degree), sum = m_upper + m_lower,
                                 width = m_upper - m_lower](Complex lambda) {
            return std::cosh(degree * std::acosh((sum - 2.0 * lambda) / width));
        };
        return diagonalSymbol([=](const Point& theta) {
            return polynomial(symbolOf(stencil, theta) / valueAt(stencil, {})) / polynomial(0);
        });
    }

private:
    int m_degree;
    Vector m_inverseDiagonal;
    double m_upper;
    double m_lower;
};

} // namespace

MethodKind chebyshevKind()
{
    return {
        .about = {"chebyshev",
                  "Chebyshev",
                  "The polynomial in D⁻¹A that is smallest on the upper part of its spectrum.",
                  {Parameter::integer("degree", "Degree", 3, {1, 1000}, "The degree of the polynomial."),
                   Parameter::number("ratio", "Interval ratio", 30, {1.01, 1e12},
                                     "Damps the eigenvalues from λmax / ratio to λmax.")}},
        .build =
            [](const Settings& settings, const MethodContext& context) {
                return std::make_shared<Chebyshev>(context.matrix, settings.integer("degree"),
                                                   settings.number("ratio"));
            },
        .petsc =
            [](const Settings& settings) {
                return PetscCounterpart{
                    fmt::format("-pc_type ksp -ksp_ksp_type chebyshev -ksp_pc_type jacobi -ksp_ksp_max_it {} "
                                "-ksp_ksp_norm_type none -ksp_ksp_chebyshev_esteig 0,{},0,1.1",
                                settings.integer("degree"),
                                formatExact(roundedTo(1.1 / settings.number("ratio"), 6))),
                    {"degree", "ratio"},
                    {"PETSc estimates the largest eigenvalue in its own way, so the steps differ a little."}};
            },
        .keepsSineModes = true};
}

} // namespace solverscope
