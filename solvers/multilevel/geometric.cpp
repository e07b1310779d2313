#include "solvers/core/errors.h"
#include "solvers/multilevel/grid_transfer.h"
#include "solvers/multilevel/hierarchy.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// Appends the problem's own discretisation on the next coarser uniform grid.
void addRediscretisedLevel(Hierarchy& levels, const Problem& problem)
{
    Level& fine = levels.back();
    const Grid& fineGrid = *fine.matrix->grid();
    const Grid coarseGrid = uniformlyHalved(fineGrid);
    // Pᵀ sums over (H/h)^dim nodes, and the coarse rows are scaled by H² where the fine ones are by h².
    const double ratio = coarseGrid.axes[0].spacing() / fineGrid.axes[0].spacing();
    fine.prolongation = share(multilinearProlongation(fineGrid, coarseGrid));
    fine.restriction = share(std::pow(ratio, 2 - fineGrid.dim) * transposed(*fine.prolongation));
    levels.push_back({std::make_shared<Operator>(problem.discretise(coarseGrid))});
}

int longestSide(const Grid& grid)
{
    return std::max({grid.size(0), grid.size(1), grid.size(2)});
}

MethodPtr buildGeometric(const Settings& settings, const MethodContext& context)
{
    std::ignore = context.requireGrid(settings, "geometric multigrid");
    const bool rediscretised = settings.text("coarse") == "rediscretised";
    if (rediscretised && (context.problem == nullptr || !context.problem->discretise)) {
        throw InputError(settings.key("coarse"),
                         "this problem cannot be discretised again on a coarser grid; use galerkin");
    }
    // A singular problem on a single node is the equation 0 = 0.
    const int coarsest = std::max(settings.integer("coarsest"), context.matrix->isSingular() ? 3 : 1);

    Hierarchy levels = {{context.matrix}};
    while (levels.size() < levelLimit(settings) && longestSide(*levels.back().matrix->grid()) > coarsest) {
        if (rediscretised) {
            addRediscretisedLevel(levels, *context.problem);
        } else {
            const Grid& fine = *levels.back().matrix->grid();
            const Grid coarse = everySecondNode(fine, 1, coarsest);
            addGalerkinLevel(levels, share(multilinearProlongation(fine, coarse)), coarse);
        }
    }
    equipLevels(levels, settings.part("smoother"), context);
    return std::make_shared<Cycle>("", std::move(levels), CycleShape::from(settings, context));
}

} // namespace

MethodKind multigridKind()
{
    std::vector<Parameter> parameters = CycleShape::parameters();
    parameters.insert(parameters.begin(), smootherParameter("red-black"));
    parameters.insert(
        parameters.end(),
        {Parameter::choice("transfer", "Transfer", {"bilinear"}, "The prolongation P; restriction is Pᵀ."),
         Parameter::choice("coarse", "Coarse matrix", {"galerkin", "rediscretised"},
                           "Pᵀ A P, or the equation discretised on the coarser grid."),
         levelLimitParameter(),
         Parameter::integer("coarsest", "Coarsest size", 1, {1, 1e4},
                            "Coarsening ends at this many unknowns a direction, or fewer.")});
    return {.about = {"multigrid", "Geometric multigrid", "Smooths, and corrects from ever coarser grids.",
                      parameters},
            .build = buildGeometric,
            .canSmooth = false};
}

} // namespace solverscope
