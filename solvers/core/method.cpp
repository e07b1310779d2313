#include "solvers/core/method.h"

#include "solvers/linalg/scratch.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/monitor.h"

namespace solverscope {

void Method::step(const Vector& b, Vector& x) const
{
    Scratch residual(x.size());
    Scratch correction(x.size());
    m_matrix->residual(b, x, residual);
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

const Grid& MethodContext::requireGrid(const Settings& settings, const std::string& what) const
{
    if (matrix->grid() == nullptr) {
        throw InputError(settings.key(),
                         what + " needs a structured grid, and this matrix has none; "
                                "choose a method that does without, such as ilu or gauss-seidel");
    }
    return *matrix->grid();
}

const Grid& MethodContext::requireScalarGrid(const Settings& settings, const std::string& what,
                                             int mostDimensions) const
{
    const Grid& grid = requireGrid(settings, what);
    if (grid.components > 1) {
        throw InputError(
            settings.key(),
            what + " needs one unknown a node, and this is a system of equations; illu treats those");
    }
    if (grid.dim > mostDimensions) {
        throw InputError(settings.key(),
                         what + " is not defined in three dimensions; choose another, or a 2D problem");
    }
    return grid;
}

} // namespace solverscope
