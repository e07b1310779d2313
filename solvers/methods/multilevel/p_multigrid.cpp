#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/methods/smoothers/gauss_seidel.h"

// Tielen, Möller, Göddeke and Vuik, "p-multigrid methods and their comparison to h-multigrid methods within
// Isogeometric Analysis" (2020).
namespace solverscope {
namespace {

MethodPtr buildPMultigrid(const Settings& settings, const MethodContext& context)
{
    if (context.problem == nullptr || !context.problem->ownLevels) {
        throw InputError(
            settings.key(),
            context.preparation.empty()
                ? "p-multigrid needs a spline discretisation; choose problem=iga, or another method"
                : "p-multigrid needs the spline matrix as it was assembled; do without " +
                      context.preparation);
    }
    announceActivity("Assembling the coarse levels");
    Hierarchy levels = context.problem->ownLevels({.mostLevels = levelLimit(settings, context)});
    levels.front().descendsOnce = true;
    for (std::size_t depth = 1; depth + 1 < levels.size(); ++depth) {
        levels[depth].smoother = std::make_shared<GaussSeidel>(levels[depth].matrix, "", SweepOrder::Forward);
    }
    announceActivity("Setting up the smoother");
    equipLevels(levels, settings.part("smoother"), context);
    return std::make_shared<Cycle>("p-multigrid", std::move(levels), CycleShape::from(settings, context));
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
        .canSmooth = false,
        .petsc = petscGamg};
}

} // namespace solverscope
