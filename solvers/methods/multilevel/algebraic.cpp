#include "solvers/core/breakdown.h"
#include "solvers/linalg/lapack.h"
#include "solvers/linalg/ordering.h"
#include "solvers/methods/multilevel/classical_amg.h"
#include "solvers/methods/multilevel/smoothed_aggregation.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// Entries of a coarse matrix below this share of the terms that they were summed from are rounding errors.
constexpr double cancellation = 1e-11;

/// The pseudo-inverse of a small matrix, after scaling it by the size that its diagonal would have without
/// cancellation. So any null space is ignored, whether or not it is the constants.
class PseudoInverse : public Method {
public:
    PseudoInverse(const OperatorPtr& a, const Vector& sizes) : Method(a)
    {
        const auto n = static_cast<int>(a->size());
        const Vector scales = sizes.cwiseSqrt().cwiseInverse();
        DenseMatrix scaled = scales.asDiagonal() * DenseMatrix(a->sparse()) * scales.asDiagonal();
        DenseMatrix u(n, n);
        DenseMatrix vt(n, n);
        Vector values(n);
        prepareLapack();
        if (!scaled.allFinite() || LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'A', n, n, scaled.data(), n,
                                                  values.data(), u.data(), n, vt.data(), n) != 0) {
            throw Breakdown(
                {"not-finite",
                 "The coarsest matrix of the algebraic hierarchy is not finite. Try ILUT with GMRES."});
        }
        const Vector inverted = (values.array() > cancellation).select(values.cwiseInverse(), 0);
        m_inverse = DenseMatrix(scales.asDiagonal() * vt.transpose() * inverted.asDiagonal()) *
                    DenseMatrix(u.transpose() * scales.asDiagonal());
        countFlops(Index{22} * n * n * n);
    }

    void apply(const Vector& r, Vector& z) const override
    {
        z.noalias() = m_inverse * r;
        countFlops(2 * m_inverse.size());
    }

    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override { return "pseudo-inverse"; }

private:
    DenseMatrix m_inverse;
};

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
        {share(submatrix(p, naturalOrder(p.rows()), kept)), std::make_shared<const Coarsening>(renumbered)},
        sizes);
}

MethodPtr buildAlgebraic(const Settings& settings, const MethodContext& context)
{
    const bool isClassical = settings.text("coarsening") == "classical";
    Vector sizes = context.matrix->inverseDiagonal().cwiseAbs().cwiseInverse();
    Hierarchy levels = {{context.matrix}};
    bool hasStalled = false;
    while (!hasStalled && levels.size() < levelLimit(settings, context) &&
           levels.back().matrix->size() > settings.integer("coarsest")) {
        const SparseMatrix& a = levels.back().matrix->sparse();
        const double halving = std::exp2(1 - static_cast<double>(levels.size()));
        hasStalled = !addAlgebraicLevel(
            levels,
            isClassical ? classicalTransfer(a, settings.number("strength"))
                        : smoothedAggregationTransfer(a, halving * settings.number("coupling")),
            sizes);
    }
    constexpr Index largestDense = 300;
    if (levels.back().matrix->size() <= largestDense) {
        levels.back().smoother = std::make_shared<PseudoInverse>(levels.back().matrix, sizes);
    }
    // A large level without strong couplings is easy for the smoother, and may be hard for a direct solver.
    constexpr Index largestStalledForDirect = 5000;
    equipLevels(levels, settings.part("smoother"), context,
                hasStalled && levels.back().matrix->size() > largestStalledForDirect ? 2 : 0);
    return std::make_shared<Cycle>(isClassical ? "classical AMG" : "aggregation AMG", std::move(levels),
                                   CycleShape::from(settings, context));
}

} // namespace

MethodKind amgKind()
{
    std::vector<Parameter> parameters = {
        Parameter::choice("coarsening", "Coarsening", {"classical", "aggregation"},
                          "Ruge-Stüben, or smoothed aggregation."),
        Parameter::number("strength", "Strength", 0.25, {0, 1},
                          "A coupling is strong from this share of the row's largest.")
            .shownWhen("coarsening", {"classical"}),
        Parameter::number("coupling", "Strength", 0.08, {0, 1},
                          "A coupling is strong above this times √(aᵢᵢ aⱼⱼ), halved on each level.")
            .shownWhen("coarsening", {"aggregation"}),
        smootherParameter("symmetric-gauss-seidel")};
    std::ranges::copy(CycleShape::parameters(), std::back_inserter(parameters));
    parameters.push_back(levelLimitParameter());
    parameters.push_back(Parameter::integer("coarsest", "Coarsest size", 20, {1, 1e7},
                                            "Coarsening ends at this many unknowns.")
                             .advanced());
    return {.about = {"amg", "Algebraic multigrid",
                      "Finds its coarse levels in the matrix alone, so it needs no grid.", parameters},
            .build = buildAlgebraic,
            .canSmooth = false,
            .petsc = petscGamg};
}

} // namespace solverscope
