#include "solvers/core/method.h"

#include "solvers/core/stages.h"
#include "solvers/linalg/real_form.h"
#include "solvers/linalg/scratch.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/monitor.h"

namespace solverscope {

void Method::step(const Vector& b, Vector& x) const
{
    Scratch residual(x.size());
    Scratch correction(x.size());
    m_matrix->residual(b, x, residual);
    // The stages of `apply` work on the correction.
    const auto addIterate = [&x](LevelState& state) {
        if (state.level == 0) {
            state.x += x;
        }
    };
    const StateTransform transform(addIterate);
    apply(residual, correction);
    x += correction;
    countFlops(x.size());
}

void Relaxation::apply(const Vector& r, Vector& z) const
{
    z.setZero();
    step(r, z);
}

MethodPtr MethodContext::build(const Settings& settings, OperatorPtr level) const
{
    MethodContext context = *this;
    context.problem = level == matrix ? problem : nullptr;
    context.matrix = std::move(level);
    return buildMethod(settings, context);
}

bool usesStructure(const Settings& settings)
{
    return !settings.root().has("structure") || settings.root().text("structure") == "use";
}

Parameter structureParameter()
{
    return Parameter::choice("structure", "Structure", {"use", "ignore"},
                             "Whether methods by themselves use a system's nodes, near-null vectors and "
                             "complex form, or treat it as scalar.")
        .advanced();
}

bool isComplexLinear(const Method& method)
{
    if (!method.matrix().isComplex() || !method.isLinear()) {
        return false;
    }
    const Vector v = randomVector(method.matrix().size(), 40'009);
    Vector image(v.size());
    Vector imageOfTurned(v.size());
    method.apply(v, image);
    method.apply(timesImaginaryUnit(v), imageOfTurned);
    constexpr double roundingShare = 1e-8;
    return safeNorm(imageOfTurned - timesImaginaryUnit(image)) <= roundingShare * safeNorm(image);
}

void MethodContext::require(const Needs& needs, const Settings& settings, const std::string& what) const
{
    const auto refuse = [&](const std::string& reason) {
        throw InputError(settings.key(), what + " " + reason);
    };
    const std::string thisMatrix =
        preparation.empty() ? "this matrix" : "after " + preparation + " this matrix";
    if (needs.grid && matrix->grid() == nullptr &&
        (!needs.doesWithoutGrid || !needs.doesWithoutGrid(settings, *this))) {
        refuse("needs a structured grid, and " + thisMatrix +
               " has none; choose a method that does without, such as ilu or gauss-seidel");
    }
    if (needs.oneUnknownPerNode && matrix->unknownsPerNode() > 1) {
        refuse("needs one unknown a node, and this is a system of equations; illu treats those");
    }
    if (matrix->domain().dim() > needs.mostDimensions) {
        refuse("is not defined in three dimensions; choose another, such as ilu, or a 2D problem");
    }
    if (needs.symmetry && !matrix->isSymmetric()) {
        refuse("needs a symmetric matrix, and " + thisMatrix + " is not; use ilu");
    }
}

} // namespace solverscope
