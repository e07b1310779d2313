#include "solvers/methods/krylov/iteration.h"
#include "solvers/platform/monitor.h"

namespace solverscope {
namespace {

/// Minimises ½ x·Ax − b·x along z = B r.
class SteepestDescent : public Iteration {
public:
    SteepestDescent(const Method& method, const Vector& b, Vector start)
        : Iteration(method, b, std::move(start)), m_z(b.size())
    {
        matrix().residual(b, solution(), m_r);
    }

    void step() override
    {
        precondition(method(), m_r, m_z);
        matrix().apply(m_z, m_image);
        const double curvature = m_z.dot(m_image);
        requireNonZero(curvature, "Steepest descent", "z·Az");
        if (curvature < 0) {
            throw Breakdown({"indefinite", "Steepest descent met z·Az < 0, so the matrix is not positive "
                                           "definite and there is no minimum to descend to. Use GMRES."});
        }
        const double alpha = m_r.dot(m_z) / curvature;
        x() += alpha * m_z;
        m_r -= alpha * m_image;
        countFlops(8 * m_r.size());
    }

    [[nodiscard]] std::vector<Finding> findings() const override
    {
        const std::optional<Finding> asymmetry = findAsymmetry(method(), "Steepest descent");
        return asymmetry ? std::vector{*asymmetry} : std::vector<Finding>();
    }

private:
    Vector m_r;
    Vector m_z;
    Vector m_image;
};

} // namespace

KrylovKind steepestDescentKind()
{
    return {
        .about = {"steepest-descent",
                  "Steepest descent",
                  "The best step along B r, with no memory of earlier ones; for symmetric positive definite "
                  "A and B.",
                  {sweepsParameter()}},
        .build = [](const Settings&, const Method& method, const Vector& b,
                    Vector start) { return std::make_unique<SteepestDescent>(method, b, std::move(start)); },
        .vectors = [](const Settings&) { return 5; },
        .prefersSymmetry = true,
        .petsc =
            [](const Settings&) {
                return PetscCounterpart{
                    .options = "-ksp_type cg",
                    .notes = {"PETSc has no steepest descent; CG is a stand-in, and takes fewer steps."}};
            }};
}

} // namespace solverscope
