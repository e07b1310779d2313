#include "solvers/core/method.h"
#include "solvers/linalg/scratch.h"
#include "solvers/methods/smoothers/damping.h"
#include "solvers/methods/smoothers/node_relaxation.h"
#include "solvers/platform/monitor.h"

namespace solverscope {
namespace {

/// B = ω D⁻¹
class Jacobi : public Method {
public:
    Jacobi(const OperatorPtr& a, double omega)
        : Method(a), m_omega(omega), m_weights(omega * a->inverseDiagonal())
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        z = m_weights.cwiseProduct(r);
        countFlops(r.size());
    }

    void step(const Vector& b, Vector& x) const override
    {
        if (matrix().kernels() == nullptr) {
            Method::step(b, x);
            return;
        }
        Scratch next(x.size());
        matrix().kernels()->jacobi(m_omega, b, x, next);
        x.swap(next);
        countFlops(2 * matrix().nonZeros() + 2 * x.size());
    }

    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override { return dampedTitle("Jacobi", m_omega); }
    [[nodiscard]] Anatomy anatomy() const override { return {.facts = {{"Step", "x += ω D⁻¹ (b − Ax)"}}}; }

    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool /*reversed*/) const override
    {
        return diagonalSymbol([stencil, weight = m_omega / valueAt(stencil, {})](const Point& theta) {
            return 1.0 - weight * symbolOf(stencil, theta);
        });
    }

    [[nodiscard]] std::optional<Halves> halves() const override
    {
        const Vector roots = m_weights.cwiseAbs().cwiseSqrt();
        return Halves{[roots](const Vector& r, Vector& y) { y = roots.cwiseProduct(r); },
                      [signedRoots = Vector(roots.cwiseProduct(m_weights.cwiseSign()))](
                          const Vector& y, Vector& z) { z = signedRoots.cwiseProduct(y); }};
    }

private:
    double m_omega;
    Vector m_weights;
};

} // namespace

MethodKind jacobiKind()
{
    return {.about = {"jacobi",
                      "Jacobi",
                      "Corrects every unknown at once from its own equation.",
                      {dampingParameter(), blocksParameter()}},
            .build =
                [](const Settings& settings, const MethodContext& context) {
                    const double omega = settings.number("omega");
                    return worksByNodes(settings, context) ? blockJacobi(context.matrix, omega)
                                                           : std::make_shared<Jacobi>(context.matrix, omega);
                },
            .petsc =
                [](const Settings&) {
                    return PetscCounterpart{.options = "-pc_type jacobi",
                                            .translated = {"blocks"},
                                            .weight = "omega",
                                            .optionsByNodes = "-pc_type pbjacobi"};
                },
            .keepsSineModes = true};
}

} // namespace solverscope
