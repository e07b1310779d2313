#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/methods/smoothers/gauss_seidel.h"

#include <fmt/format.h>

// Tielen, Möller, Göddeke and Vuik, "p-multigrid methods and their comparison to h-multigrid methods within
// Isogeometric Analysis" (2020).
namespace solverscope {
namespace {

MethodPtr buildPMultigrid(const Settings& settings, const MethodContext& context)
{
    if (context.problem == nullptr || !context.problem->splines) {
        throw InputError(settings.key(),
                         "p-multigrid needs a spline discretisation; choose problem=iga, or another method");
    }
    const SplineStructure& splines = *context.problem->splines;
    const SplineBasis& basis = splines.bases[0];
    Hierarchy levels = {{.matrix = context.matrix,
                         .name = fmt::format("p = {}, h = 1/{}", basis.degree, basis.size() - basis.degree)}};
    announceActivity("Assembling the coarse levels");
    for (const SplineStructure::CoarseLevel& coarse : splines.coarseLevels()) {
        if (levels.size() == levelLimit(settings)) {
            break;
        }
        Level& above = levels.back();
        above.intergrid = sparseIntergrid(coarse.prolongation, coarse.restriction);
        if (levels.size() > 1) {
            above.smoother = std::make_shared<GaussSeidel>(above.matrix, "", SweepOrder::Forward);
        }
        levels.push_back({.matrix = coarse.matrix, .name = coarse.name});
    }
    announceActivity("Setting up the smoother");
    equipLevels(levels, settings.part("smoother"), context);
    CycleShape shape = CycleShape::from(settings, context);
    shape.changesDegreeFirst = true;
    return std::make_shared<Cycle>("p-multigrid", std::move(levels), shape);
}

} // namespace

MethodKind pMultigridKind()
{
    Parameter smoother = smootherParameter("ilut");
    smoother.help = "The smoother of the top level; those of low degree use Gauss-Seidel.";
    smoother.partDefaults.insert({{"ilut.fill", 1.0}, {"ilut.tolerance", 1e-12}, {"ilut.ordering", "amd"}});
    std::vector<Parameter> parameters = withDefaults(CycleShape::parameters(), {{"cycle", "W"}});
    parameters.insert(parameters.begin(), smoother);
    parameters.push_back(levelLimitParameter());
    return {
        .about =
            {"p-multigrid", "p-multigrid",
             "Corrects splines of high degree from those of degree 1, with one cycle of h-multigrid there.",
             parameters},
        .build = buildPMultigrid,
        .canSmooth = false};
}

} // namespace solverscope
