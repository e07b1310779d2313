#include "solvers/problems/splines/spline_problem.h"

#include "solvers/domain/spline_domain.h"
#include "solvers/methods/factorizations/block_ilut.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

SplineSpace spaceOf(const SplineChoices& choices, const std::array<int, 2>& degrees, int refinement)
{
    return {choices.geometry, degrees, 1 << refinement, !choices.nitsche};
}

std::string levelName(int degree, int refinement)
{
    return fmt::format("p = {}, h = 1/{}", degree, 1 << refinement);
}

/// Below A come the splines of low degree, and then those with ever half as many elements, down to two. If
/// the degree is kept, they end on the first level that has no more elements than that degree.
Hierarchy levelsBelow(const OperatorPtr& a, const SplineChoices& choices, const SplineDescent& descent)
{
    SplineEquation homogeneous = choices.equation;
    homogeneous.integrand.source = {};
    Hierarchy levels = {{.matrix = a, .name = levelName(choices.degrees[0], choices.refinement)}};
    const std::array<int, 2> degrees = descent.keepsDegree ? choices.degrees : choices.lowDegrees;
    const int fewestElements = descent.keepsDegree ? std::max(degrees[0], degrees[1]) : 0;
    for (int refinement = choices.refinement - (degrees != choices.degrees ? 0 : 1);
         refinement >= 1 && levels.size() < descent.mostLevels; --refinement) {
        Level& fine = levels.back();
        const SplineSpace& above = *fine.matrix->structure().splines;
        if (above.elements() <= fewestElements) {
            break;
        }
        const auto space = std::make_shared<const SplineSpace>(spaceOf(choices, degrees, refinement));
        if (refinement == choices.refinement) {
            const DegreeTransfer transfer = lumpedProjection(above, *space);
            fine.intergrid = sparseIntergrid(transfer.prolongation, transfer.restriction);
            fine.restrictsByTranspose = false;
        } else {
            // The coarse matrices are assembled, so the restriction is the transpose with no factor ½.
            fine.intergrid = sparseIntergrid(share(embedding(above, *space)));
        }
        fine.isGalerkin = descent.isGalerkin;
        const SparsePtr coarse =
            descent.isGalerkin
                ? share(product(*fine.intergrid->restriction(),
                                product(fine.matrix->sparse(), *fine.intergrid->prolongation())))
                : assembleSplines(*space, homogeneous, choices.nitsche).matrix;
        levels.push_back({.matrix = std::make_shared<Operator>(coarse, SystemStructure{.splines = space}),
                          .name = levelName(degrees[0], refinement)});
    }
    return levels;
}

/// ILUT of the whole matrix and patch by patch, with fill 1 and in the natural order, to be compared.
std::vector<NamedMatrix> bothIlutsOf(const OperatorPtr& a)
{
    const std::vector<Index> ends = a->domain().patchEnds();
    if (ends.empty()) {
        return {};
    }
    const auto original = [a] { return a->sharedSparse(); };
    const auto factorsOf = [](const MethodPtr& method) {
        return method->anatomy().matrices.front().matrix();
    };
    return {
        {"global", "global ILUT", [=] { return factorsOf(globalIlut(a, {}, "natural")); }, original, ends},
        {"block", "block ILUT", [=] { return factorsOf(blockIlut(a, {}, "natural")); }, original, ends},
        {"compare", "A and both ILUTs", original, {}, ends, {"global", "block"}}};
}

} // namespace

Problem splineProblem(const SplineChoices& choices)
{
    const auto space =
        std::make_shared<const SplineSpace>(spaceOf(choices, choices.degrees, choices.refinement));
    SplineSystem system = assembleSplines(*space, choices.equation, choices.nitsche);

    const auto a = std::make_shared<Operator>(
        system.matrix,
        SystemStructure{.domain = splineDomain(*space, system.boundaryValues), .splines = space});
    const auto l2Error = [space, exact = choices.equation.solution,
                          boundary = system.boundaryValues](const Vector& x) {
        Vector coefficients(space->functions());
        coefficients.head(x.size()) = x;
        coefficients.tail(boundary.size()) = boundary;
        return l2Distance(*space, coefficients, exact);
    };
    return {
        .title = {},
        .matrix = a,
        .rhs = std::move(system.rhs),
        .ownLevels = [a, choices](const SplineDescent& descent) { return levelsBelow(a, choices, descent); },
        .discretisationError = l2Error,
        .matrices = bothIlutsOf(a)};
}

} // namespace solverscope
