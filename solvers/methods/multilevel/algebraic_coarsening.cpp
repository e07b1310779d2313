#include "solvers/methods/multilevel/algebraic_coarsening.h"

#include "solvers/linalg/ordering.h"
#include "solvers/methods/multilevel/air.h"
#include "solvers/methods/multilevel/classical_amg.h"
#include "solvers/methods/multilevel/extended_interpolation.h"
#include "solvers/methods/multilevel/node_aggregation.h"
#include "solvers/methods/multilevel/pseudo_inverse.h"
#include "solvers/methods/multilevel/smoothed_aggregation.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// Appends a level, without the coarse unknowns that lie in the null space: a part of the graph that is
/// singular by itself ends as one such. Updates `sizes`; false if the level is not worth having.
bool addAlgebraicLevel(Hierarchy& levels, const Transfer& transfer, Vector& sizes)
{
    const SparseMatrix& p = *transfer.prolongation;
    if (p.cols() == 0 || p.cols() * 10 > p.rows() * 9) {
        return false;
    }
    const Vector coarseSizes = p.cwiseAbs2().transpose() * sizes;
    addGalerkinLevel(levels, transfer);
    const Vector diagonal = diagonalOf(levels.back().matrix->sparse());
    Ordering kept = naturalOrder(diagonal.size());
    if (std::erase_if(kept, [&](int i) { return std::abs(diagonal[i]) <= cancellation * coarseSizes[i]; }) ==
        0) {
        sizes = coarseSizes;
        return true;
    }
    levels.pop_back();
    levels.back() = {levels.back().matrix};
    Coarsening renumbered = *transfer.coarsening;
    for (int& coarse : renumbered.coarseOf) {
        const auto place = std::ranges::lower_bound(kept, coarse);
        coarse = place != kept.end() && *place == coarse ? static_cast<int>(place - kept.begin()) : -1;
    }
    return addAlgebraicLevel(
        levels,
        {share(submatrix(p, naturalOrder(p.rows()), kept)), std::make_shared<const Coarsening>(renumbered), 0,
         transfer.restriction ? share(submatrix(*transfer.restriction, kept, naturalOrder(p.rows())))
                              : nullptr},
        sizes);
}

/// One way to coarsen, with what it carries from level to level.
class AlgebraicCoarsener {
public:
    AlgebraicCoarsener(const Settings& settings, const Operator& a, DenseMatrix modes)
        : m_settings(settings), m_kind(settings.text("coarsening")), m_modes(std::move(modes)),
          m_sizes(m_modes.size() > 0 ? Vector(a.rowSizes())
                                     : Vector(a.inverseDiagonal().cwiseAbs().cwiseInverse()))
    {
        const bool keepsApart = m_kind != "air" && isExtended() && settings.flag("components") &&
                                usesStructure(settings) && a.fields().size() > 1;
        for (Index i = 0; keepsApart && i < a.size(); ++i) {
            m_components.push_back(a.placeOf(i).second);
        }
    }

    /// Below this size a level is solved directly.
    [[nodiscard]] int coarsestSize() const
    {
        const int asked = m_settings.integer("coarsest");
        const bool endsEarly = m_modes.size() > 0 || (isExtended() && m_kind != "air");
        return asked == usualCoarsestSize && endsEarly ? 300 : asked;
    }

    /// What the diagonal of the last level would be without cancellation.
    [[nodiscard]] const Vector& sizes() const { return m_sizes; }

    [[nodiscard]] bool addLevel(Hierarchy& levels)
    {
        if (m_modes.size() > 0) {
            return addLevelOfNodes(levels);
        }
        const SparseMatrix& a = levels.back().matrix->sparse();
        if (m_kind == "aggregation") {
            const double halving = std::exp2(1 - static_cast<double>(levels.size()));
            return addAlgebraicLevel(levels,
                                     smoothedAggregationTransfer(levels.back().matrix->sharedSparse(),
                                                                 halving * m_settings.number("coupling")),
                                     m_sizes);
        }
        if (!addAlgebraicLevel(levels,
                               m_components.empty() ? splitTransfer(a) : splitTransfer(withinComponents(a)),
                               m_sizes)) {
            return false;
        }
        const std::vector<int>& coarseOf = levels[levels.size() - 2].coarsening->coarseOf;
        for (std::size_t i = 0; i < m_components.size(); ++i) {
            if (coarseOf[i] >= 0) {
                m_components[coarseOf[i]] = m_components[i];
            }
        }
        m_components.resize(m_components.empty() ? 0 : levels.back().matrix->size());
        if (OperatorPtr& coarse = levels.back().matrix; m_kind == "air" && m_settings.number("lumping") > 0) {
            coarse = std::make_shared<Operator>(share(lumped(coarse->sparse(), m_settings.number("lumping"))),
                                                coarse->structure());
        }
        return true;
    }

private:
    [[nodiscard]] bool isExtended() const
    {
        return m_kind != "aggregation" &&
               (m_kind != "classical" || m_settings.text("interpolation") == "extended");
    }

    [[nodiscard]] SparseMatrix withinComponents(const SparseMatrix& a) const
    {
        SparseMatrix own = a;
        own.prune([&](Index i, Index j, double) { return m_components[i] == m_components[j]; });
        return own;
    }

    [[nodiscard]] Transfer splitTransfer(const SparseMatrix& a) const
    {
        // A coupling that lies on the threshold by design must not be left to rounding.
        const SparseMatrix dependences =
            strongDependences(a, m_settings.number("strength") - (isExtended() ? 1e-10 : 0));
        Splitting roles = m_kind == "pmis"
                              ? pmisSplitting(dependences)
                              : firstPass(dependences, isExtended() ? Ties::LowestIndex : Ties::FirstCome);
        if (m_kind == "classical" || m_kind == "air") {
            secondPass(dependences, roles);
        }
        if (m_kind == "air") {
            return airTransfer(a, dependences, roles, m_settings.integer("distance"));
        }
        return isExtended() ? extendedTransfer(a, dependences, roles, m_settings.integer("truncation"))
                            : classicalTransfer(a, dependences, roles);
    }

    [[nodiscard]] bool addLevelOfNodes(Hierarchy& levels)
    {
        const std::string asked = m_settings.text("prolongation");
        const Prolongator prolongator = m_kind == "root-node" ? Prolongator::RootNode
                                        : asked == "smoothed" ? Prolongator::Smoothed
                                        : asked == "energy"   ? Prolongator::Energy
                                                              : Prolongator::Tentative;
        if (!addNodeLevel(levels, m_modes, {m_settings.number("node-coupling"), prolongator})) {
            return false;
        }
        m_sizes =
            Vector(levels[levels.size() - 2].intergrid->prolongation()->cwiseAbs2().transpose() * m_sizes);
        m_sizes = (m_sizes.array() > 0).select(m_sizes, levels.back().matrix->rowSizes());
        return true;
    }

    Settings m_settings;
    std::string m_kind;
    DenseMatrix m_modes;
    Vector m_sizes;
    /// The field of each unknown; empty unless they are kept apart.
    std::vector<int> m_components;
};

} // namespace

bool aggregatesNodes(const Settings& settings, const Operator& a)
{
    const bool hasStructure =
        usesStructure(settings) && (a.unknownsPerNode() > 1 || !a.structure().modesName.empty());
    const bool isAskedFor = settings.text("modes") != "auto" || settings.text("prolongation") != "smoothed";
    return settings.text("coarsening") == "root-node" ||
           (settings.text("coarsening") == "aggregation" && (hasStructure || isAskedFor));
}

AlgebraicLevels algebraicLevels(const Settings& settings, MethodContext context, DenseMatrix modes)
{
    context.coarsensByNodes = modes.size() > 0;
    AlgebraicCoarsener coarsener(settings, *context.matrix, std::move(modes));
    AlgebraicLevels built{{{context.matrix}}};
    Hierarchy& levels = built.levels;
    while (!built.hasStalled && levels.size() < levelLimit(settings, context) &&
           levels.back().matrix->size() > coarsener.coarsestSize()) {
        built.hasStalled = !coarsener.addLevel(levels);
    }
    constexpr Index largestDense = 300;
    if (levels.back().matrix->size() <= largestDense) {
        levels.back().smoother = pseudoInverse(levels.back().matrix, coarsener.sizes());
    }
    // A large level without strong couplings is easy for the smoother, and may be hard for a direct solver.
    constexpr Index largestStalledForDirect = 5000;
    equipLevels(levels, settings.part("smoother"), context,
                built.hasStalled && levels.back().matrix->size() > largestStalledForDirect ? 2 : 0);
    return built;
}

} // namespace solverscope
