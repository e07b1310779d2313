#include "solvers/experiment/catalogue.h"

#include <algorithm>
#include <map>

// Declares the function that a problem's or method's source file defines, and calls it. So an entry needs
// no header, and this is the only line that names it.
#define ENTRY(Kind, function)                                                                                \
    [] {                                                                                                     \
        extern Kind function(); /* NOLINT(bugprone-macro-parentheses) */                                     \
        return function();                                                                                   \
    }()

namespace solverscope {

const std::vector<ProblemKind>& allProblems()
{
    static const std::vector<ProblemKind> kinds = {
        ENTRY(ProblemKind, poissonKind),    ENTRY(ProblemKind, anisotropicKind),
        ENTRY(ProblemKind, convectionKind), ENTRY(ProblemKind, jumpsKind),
        ENTRY(ProblemKind, vortexKind),     ENTRY(ProblemKind, aquiferKind),
        ENTRY(ProblemKind, coupledKind),    ENTRY(ProblemKind, cfdKind),
        ENTRY(ProblemKind, starKind),       ENTRY(ProblemKind, convection3dKind),
        ENTRY(ProblemKind, advectionKind),  ENTRY(ProblemKind, elasticityKind),
        ENTRY(ProblemKind, stokesKind),     ENTRY(ProblemKind, helmholtzKind),
        ENTRY(ProblemKind, meshKind),       ENTRY(ProblemKind, lShapeKind),
        ENTRY(ProblemKind, igaKind),        ENTRY(ProblemKind, customKind),
        ENTRY(ProblemKind, fileKind),       ENTRY(ProblemKind, guestProblemKind), //
    };
    return kinds;
}

const std::vector<MethodKind>& allMethods()
{
    static const std::vector<MethodKind> kinds = {
        ENTRY(MethodKind, identityKind),
        ENTRY(MethodKind, jacobiKind),
        ENTRY(MethodKind, gaussSeidelKind),
        ENTRY(MethodKind, symmetricGaussSeidelKind),
        ENTRY(MethodKind, redBlackKind),
        ENTRY(MethodKind, chebyshevKind),
        ENTRY(MethodKind, lineKind),
        ENTRY(MethodKind, symmetricLineKind),
        ENTRY(MethodKind, zebraKind),
        ENTRY(MethodKind, fineCoarseJacobiKind),
        ENTRY(MethodKind, vankaKind),
        ENTRY(MethodKind, massSmootherKind),
        ENTRY(MethodKind, incompleteCholeskyKind),
        ENTRY(MethodKind, iluKind),
        ENTRY(MethodKind, ilu7Kind),
        ENTRY(MethodKind, ilutKind),
        ENTRY(MethodKind, blockIlutKind),
        ENTRY(MethodKind, illuKind),
        ENTRY(MethodKind, sipKind),
        ENTRY(MethodKind, msipKind),
        ENTRY(MethodKind, sisKind),
        ENTRY(MethodKind, spaiKind),
        ENTRY(MethodKind, innerKrylovKind),
        ENTRY(MethodKind, multigridKind),
        ENTRY(MethodKind, mgd9vKind),
        ENTRY(MethodKind, amgKind),
        ENTRY(MethodKind, ilumKind),
        ENTRY(MethodKind, pMultigridKind),
        ENTRY(MethodKind, fieldSplitKind),
        ENTRY(MethodKind, shiftedLaplacianKind),
        ENTRY(MethodKind, bandLuKind),
        ENTRY(MethodKind, directKind),
        ENTRY(MethodKind, guestMethodKind),
        ENTRY(MethodKind, guestLevelsKind), //
    };
    return kinds;
}

const std::vector<KrylovKind>& allKrylovMethods()
{
    static const std::vector<KrylovKind> kinds = {
        ENTRY(KrylovKind, stationaryKind),      ENTRY(KrylovKind, cgKind),
        ENTRY(KrylovKind, minresKind),          ENTRY(KrylovKind, bicgstabKind),
        ENTRY(KrylovKind, gmresKind),           ENTRY(KrylovKind, gcrKind),
        ENTRY(KrylovKind, steepestDescentKind), ENTRY(KrylovKind, guestKrylovKind), //
    };
    return kinds;
}

namespace {

template <class Kind>
const Kind& kindNamed(const std::vector<Kind>& kinds, const std::string& name)
{
    return kinds.at(std::ranges::find(kinds, name, [](const Kind& kind) { return kind.about.name; }) -
                    kinds.begin());
}

} // namespace

std::vector<const Description*> descriptionsOf(Family family)
{
    std::vector<const Description*> descriptions;
    const auto addAll = [&](const auto& kinds) {
        for (const auto& kind : kinds) {
            descriptions.push_back(&kind.about);
        }
    };
    switch (family) {
    case Family::Problem:
        addAll(allProblems());
        break;
    case Family::Method:
        addAll(allMethods());
        break;
    case Family::Smoother:
        addAll(allMethods());
        std::erase_if(descriptions,
                      [](const Description* about) { return !methodKind(about->name).canSmooth; });
        break;
    case Family::Krylov:
        addAll(allKrylovMethods());
        break;
    case Family::Start:
        addAll(allStarts());
        break;
    }
    return descriptions;
}

std::vector<std::string> namesOf(Family family)
{
    std::vector<std::string> names;
    std::ranges::transform(descriptionsOf(family), std::back_inserter(names), &Description::name);
    return names;
}

const Description& describe(Family family, const std::string& name)
{
    const std::vector<const Description*> all = descriptionsOf(family);
    return *all.at(std::ranges::find(all, name, &Description::name) - all.begin());
}

std::string groupOfMethod(const std::string& name)
{
    static const std::map<std::string, std::string> begunBy = {{"none", "Relaxation"},
                                                               {"ic", "Incomplete factors"},
                                                               {"spai", "Approximate solves"},
                                                               {"multigrid", "Multilevel"},
                                                               {"field-split", "For systems and waves"},
                                                               {"band-lu", "Direct"},
                                                               {"guest", "Your own code"}};
    std::string group;
    for (const MethodKind& kind : allMethods()) {
        group = begunBy.contains(kind.about.name) ? begunBy.at(kind.about.name) : group;
        if (kind.about.name == name) {
            break;
        }
    }
    return group;
}

const ProblemKind& problemKind(const std::string& name)
{
    return kindNamed(allProblems(), name);
}

const MethodKind& methodKind(const std::string& name)
{
    return kindNamed(allMethods(), name);
}

const KrylovKind& krylovKind(const std::string& name)
{
    return kindNamed(allKrylovMethods(), name);
}

const StartKind& startKind(const std::string& name)
{
    return kindNamed(allStarts(), name);
}

} // namespace solverscope
