#include "solvers/core/breakdown.h"
#include "solvers/experiment/catalogue.h"
#include "solvers/methods/krylov/rescaled_iteration.h"
#include "solvers/methods/wrappers/repeated.h"
#include "solvers/platform/monitor.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

/// A few steps of a preconditioned Krylov method, as a method of its own. It is here rather than among the
/// smoothers because it chooses its parts from the catalogue.
class InnerKrylov : public Relaxation {
public:
    InnerKrylov(MethodPtr preconditioner, Settings solver, int steps)
        : Relaxation(preconditioner->sharedMatrix()), m_preconditioner(std::move(preconditioner)),
          m_solver(std::move(solver)), m_kind(&krylovKind(m_solver.type())), m_steps(steps)
    {
        // Refuses now what the first step would refuse.
        const Vector zero = Vector::Zero(matrix().size());
        std::ignore = m_kind->build(m_solver, *m_preconditioner, zero, zero);
    }

    void step(const Vector& b, Vector& x) const override
    {
        const IterationPtr iteration = startIteration(*m_kind, m_solver, *m_preconditioner, b, x);
        try {
            for (int k = 0; k < m_steps; ++k) {
                checkpoint();
                iteration->step();
            }
        } catch (const Breakdown&) { // NOLINT(bugprone-empty-catch)
            // Most often the residual is zero. Either way the iterate so far is a valid result.
        }
        x = iteration->solution();
    }

    [[nodiscard]] bool isLinear() const override
    {
        return m_solver.type() == "none" && m_preconditioner->isLinear();
    }
    [[nodiscard]] bool isSymmetric() const override { return isLinear() && m_preconditioner->isSymmetric(); }
    [[nodiscard]] std::string title() const override
    {
        return fmt::format("{} steps of {} + {}", m_steps, m_kind->about.title, m_preconditioner->title());
    }
    [[nodiscard]] Anatomy anatomy() const override { return m_preconditioner->anatomy(); }

private:
    MethodPtr m_preconditioner;
    Settings m_solver;
    const KrylovKind* m_kind;
    int m_steps;
};

} // namespace

MethodKind innerKrylovKind()
{
    return {
        .about = {"krylov",
                  "Krylov steps",
                  "A few steps of a preconditioned Krylov method, typically as a smoother. It is nonlinear.",
                  {Parameter::part("solver", "Solver", Family::Krylov, "gmres", "The Krylov method."),
                   Parameter::integer("steps", "Steps", 2, {1, 1000}, "The steps that it takes."),
                   Parameter::part("preconditioner", "With", Family::Smoother, "jacobi",
                                   "Its preconditioner.")}},
        .build = [](const Settings& settings, const MethodContext& context) -> MethodPtr {
            const Settings solver = settings.part("solver");
            const MethodPtr inner =
                asPreconditionerOf(solver, context.build(settings.part("preconditioner"), context.matrix));
            if (context.wantsLinear) {
                return repeated(inner, settings.integer("steps"));
            }
            return std::make_shared<InnerKrylov>(inner, solver, settings.integer("steps"));
        }};
}

} // namespace solverscope
