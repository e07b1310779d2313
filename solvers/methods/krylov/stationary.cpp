#include "solvers/methods/krylov/iteration.h"

namespace solverscope {
namespace {

/// x += B (b − A x)
class Stationary : public Iteration {
public:
    using Iteration::Iteration;

    void step() override { method().step(rhs(), x()); }
};

} // namespace

KrylovKind stationaryKind()
{
    return {
        .about = {"none",
                  "None",
                  "The method iterates on its own: x += B (b − A x).",
                  {Parameter::number("omega", "Outer weight", 1, {0, 2},
                                     "Takes this share of each step; below 1 it under-relaxes.")
                       .advanced()}},
        .build = [](const Settings&, const Method& method, const Vector& b,
                    Vector start) { return std::make_unique<Stationary>(method, b, std::move(start)); },
        // Unwatched, PETSc hands the whole iteration to SOR or multigrid, which may not test the residual.
        .petsc =
            [](const Settings&) {
                return PetscCounterpart{.options = "-ksp_type richardson -ksp_monitor", .weight = "omega"};
            },
        .hasInnerProducts = false};
}

} // namespace solverscope
