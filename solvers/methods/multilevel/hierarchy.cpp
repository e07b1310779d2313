#include "solvers/methods/multilevel/hierarchy.h"

#include "solvers/methods/factorizations/direct.h"
#include "solvers/methods/smoothers/repeated.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <limits>

namespace solverscope {

Parameter smootherParameter(const std::string& type)
{
    return Parameter::part("smoother", "Smoother", Family::Smoother, type,
                           "The method that smooths on each level.")
        .withPartDefaults({{"jacobi.omega", 0.8}, {"chebyshev.ratio", 4.0}, {"chebyshev.degree", 2.0}});
}

Parameter levelLimitParameter()
{
    return Parameter::integer("levels", "Levels", 0, {0, 30}, "The most levels to use; 0 sets no limit.")
        .advanced();
}

std::size_t levelLimit(const Settings& settings)
{
    if (settings.text("cycle") == "two-grid") {
        return 2;
    }
    const auto limit = static_cast<std::size_t>(settings.integer("levels"));
    return limit == 0 ? std::numeric_limits<std::size_t>::max() : limit;
}

void addGalerkinLevel(Hierarchy& levels, const Transfer& transfer, std::optional<Grid> grid)
{
    Level& fine = levels.back();
    fine.intergrid = sparseIntergrid(transfer.prolongation);
    fine.coarsening = transfer.coarsening;
    SparsePtr coarse = share(
        product(*fine.intergrid->restriction(), product(fine.matrix->sparse(), *transfer.prolongation)));
    if (transfer.noise > 0) {
        coarse = share(pruned(*coarse, transfer.noise * largestMagnitude(*coarse)));
    }
    levels.push_back(
        {std::make_shared<Operator>(std::move(coarse), std::move(grid), fine.matrix->isSingular())});
}

void equipLevels(Hierarchy& levels, const Settings& smoother, const MethodContext& context, int coarseSweeps)
{
    for (std::size_t depth = 0; depth < levels.size(); ++depth) {
        Level& level = levels[depth];
        try {
            if (level.smoother) {
                continue;
            }
            if (level.intergrid || coarseSweeps > 0) {
                level.smoother =
                    repeated(context.build(smoother, level.matrix), level.intergrid ? 1 : coarseSweeps);
            } else {
                level.smoother = directSolver(level.matrix);
            }
        } catch (const Breakdown& breakdown) {
            Finding finding = breakdown.finding();
            finding.message = fmt::format("On level {}: {}", depth, finding.message);
            throw Breakdown(std::move(finding), depth == 0 ? breakdown.factors() : nullptr);
        }
    }
}

Anatomy anatomyOf(const Hierarchy& levels)
{
    Anatomy anatomy = levels.front().smoother->anatomy();
    anatomy.facts.clear();
    anatomy.storedEntries = 0;

    for (int depth = 0; depth < std::ssize(levels); ++depth) {
        const Level& level = levels[depth];
        anatomy.levels.push_back({level.matrix, level.intergrid, level.coarsening, level.name});
        anatomy.storedEntries += level.smoother->anatomy().storedEntries +
                                 (depth > 0 ? level.matrix->nonZeros() : 0) +
                                 (level.intergrid ? 2 * level.intergrid->nonZeros() : 0) +
                                 (level.detail ? level.detail->anatomy().storedEntries : 0);
        if (depth > 0) {
            anatomy.matrices.push_back({fmt::format("A{}", depth), "A" + subscript(depth),
                                        [a = level.matrix] { return a->sharedSparse(); }});
        }
        if (level.intergrid) {
            anatomy.matrices.push_back({fmt::format("P{}", depth), "P" + subscript(depth),
                                        [intergrid = level.intergrid] { return intergrid->prolongation(); }});
        }
    }
    anatomy.summary =
        fmt::format("complexity: grid {:.2f}, operator {:.2f}", anatomy.complexity(&Operator::size),
                    anatomy.complexity(&Operator::nonZeros));
    return anatomy;
}

} // namespace solverscope
