#include "solvers/methods/multilevel/gridless_cycles.h"

#include "solvers/linalg/wavelet.h"
#include "solvers/methods/multilevel/hierarchy.h"
#include "solvers/methods/multilevel/staggered.h"
#include "solvers/platform/errors.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

bool transfersByWavelet(const Settings& settings)
{
    return settings.text("transfer") == "haar" || settings.text("transfer") == "daubechies";
}

void requireOwnTransfer(const Settings& settings, const std::string& reason)
{
    if (settings.text("transfer") != "bilinear") {
        throw InputError(settings.key("transfer"), reason + "; leave this at bilinear");
    }
}

std::shared_ptr<Cycle> equippedCycle(std::string name, Hierarchy levels, const Settings& settings,
                                     const MethodContext& context)
{
    const bool endsExactly = settings.text("cycle") == "two-grid" || context.exactLevel;
    equipLevels(levels, settings.part("smoother"), context,
                endsExactly ? 0 : settings.integer("coarse-sweeps"));
    return std::make_shared<Cycle>(std::move(name), std::move(levels), CycleShape::from(settings, context));
}

MethodPtr staggeredCycle(const Settings& settings, const MethodContext& context)
{
    requireOwnTransfer(settings, "a staggered grid has transfers of its own");
    Hierarchy levels =
        staggeredLevels(context, levelLimit(settings, context), settings.text("coarse") == "galerkin");
    equipLevels(levels, settings.part("smoother"), context);
    const int last = levels.back().matrix->domainOf(2)->grid()->size(0);
    const auto cycle = std::make_shared<Cycle>("", std::move(levels), CycleShape::from(settings, context));
    if (last > 7 && last % 2 == 1) {
        cycle->addNote("An odd number of cells cannot be halved, so the level with " + std::to_string(last) +
                       " a side is solved directly.");
    }
    return cycle;
}

MethodPtr splineCycle(const Settings& settings, const MethodContext& context)
{
    requireOwnTransfer(settings, "splines are prolonged by knot insertion");
    announceActivity("Assembling the coarse levels");
    Hierarchy levels = context.problem->ownLevels({.keepsDegree = true,
                                                   .isGalerkin = settings.text("coarse") == "galerkin",
                                                   .mostLevels = levelLimit(settings, context)});
    announceActivity("Setting up the smoother");
    return equippedCycle("h-multigrid", std::move(levels), settings, context);
}

/// The unknowns, as they are numbered, are one periodic sequence, and R is the wavelet's low band.
MethodPtr sequenceCycle(const Settings& settings, const MethodContext& context)
{
    if (settings.text("detail") != "none") {
        throw InputError(settings.key("detail"), "without a grid there are no directions; choose none");
    }
    if (settings.text("coarse") == "rediscretised") {
        throw InputError(settings.key("coarse"), "a wavelet has no rediscretised levels; use galerkin");
    }
    const bool isHaar = settings.text("transfer") == "haar";
    const Vector filter = daubechiesFilter(isHaar ? 2 : std::stoi(settings.text("taps")));
    const int coarsest = settings.integer("coarsest") > 0 ? settings.integer("coarsest") : 16;
    Hierarchy levels = {{context.matrix}};
    while (levels.size() < levelLimit(settings, context) && levels.back().matrix->size() > coarsest) {
        const auto size = static_cast<int>(levels.back().matrix->size());
        addGalerkinLevel(levels, {share(transposed(waveletBand(filter, size, Band::Low))), nullptr, 1e-13});
    }
    const auto cycle =
        equippedCycle(isHaar ? "haar" : "D" + settings.text("taps"), std::move(levels), settings, context);
    cycle->addNote(fmt::format("Without a grid the wavelet takes the unknowns as one sequence, which works "
                               "as far as consecutive ones are neighbours. "
                               "The levels hold {:.1f} times the entries of A.",
                               cycle->anatomy().complexity(&Operator::nonZeros)));
    return cycle;
}

} // namespace

bool hasCycleWithoutGrid(const Settings& settings, const MethodContext& context)
{
    const Problem* problem = context.problem;
    return transfersByWavelet(settings) ||
           (problem != nullptr && (problem->onStaggeredGrid || problem->ownLevels));
}

MethodPtr cycleWithoutGrid(const Settings& settings, const MethodContext& context)
{
    if (context.problem != nullptr && context.problem->onStaggeredGrid) {
        return staggeredCycle(settings, context);
    }
    return transfersByWavelet(settings) ? sequenceCycle(settings, context) : splineCycle(settings, context);
}

} // namespace solverscope
