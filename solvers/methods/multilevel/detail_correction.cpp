#include "solvers/methods/multilevel/detail_correction.h"

#include "solvers/linalg/scratch.h"
#include "solvers/methods/multilevel/hierarchy.h"

namespace solverscope {
namespace {

class DetailCorrection : public Method {
public:
    DetailCorrection(Level level, MethodPtr solver)
        : Method(level.matrix), m_level(std::move(level)), m_solver(std::move(solver))
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {

        Scratch rhs(m_solver->matrix().size());
        Scratch correction(rhs.size());
        m_level.intergrid->restrictTo(r, rhs);
        m_solver->apply(rhs, correction);
        m_level.intergrid->prolongOnto(correction, z.setZero());
    }

    [[nodiscard]] bool isSymmetric() const override { return m_solver->isSymmetric(); }
    [[nodiscard]] std::string title() const override { return "detail correction"; }

    [[nodiscard]] Anatomy anatomy() const override
    {
        return {.storedEntries = 2 * m_level.intergrid->nonZeros() + m_solver->matrix().nonZeros() +
                                 m_solver->anatomy().storedEntries};
    }

private:
    Level m_level;
    MethodPtr m_solver;
};

} // namespace

MethodPtr detailCorrection(const OperatorPtr& a, const SparsePtr& details, const Grid& grid,
                           const std::function<MethodPtr(const OperatorPtr&)>& solverFor)
{
    Hierarchy levels = {{a}};
    addGalerkinLevel(levels, {.prolongation = details, .noise = 1e-13}, grid);
    // The details hold no constants, so their matrix is regular even if A is not.
    const auto onDetails = std::make_shared<Operator>(
        levels.back().matrix->sharedSparse(),
        SystemStructure{.domain = gridDomain(grid), .fields = a->fields(), .nullSpace = NullSpace()});
    return std::make_shared<DetailCorrection>(levels.front(), solverFor(onDetails));
}

} // namespace solverscope
