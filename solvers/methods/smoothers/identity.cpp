#include "solvers/core/method.h"

namespace solverscope {
namespace {

/// B = I. On its own this is Richardson's iteration.
class Identity : public Method {
public:
    using Method::Method;

    void apply(const Vector& r, Vector& z) const override { z = r; }
    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override { return "no preconditioner"; }
    [[nodiscard]] Anatomy anatomy() const override { return {.facts = {{"Step", "x += b − Ax"}}}; }

    [[nodiscard]] std::optional<Halves> halves() const override
    {
        const auto copy = [](const Vector& from, Vector& to) { to = from; };
        return Halves{copy, copy};
    }

    [[nodiscard]] Symbol symbol(const StencilRow& stencil, bool /*reversed*/) const override
    {
        return diagonalSymbol([stencil](const Point& theta) { return 1.0 - symbolOf(stencil, theta); });
    }
};

} // namespace

MethodKind identityKind()
{
    return {.about = {"none", "None",
                      "B = I: a Krylov method without a preconditioner, or Richardson's iteration."},
            .build = [](const Settings&,
                        const MethodContext& context) { return std::make_shared<Identity>(context.matrix); },
            .petsc = [](const Settings&) { return PetscCounterpart{"-pc_type none"}; },
            .keepsSineModes = true};
}

} // namespace solverscope
