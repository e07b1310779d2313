#include "solvers/analysis/inertia.h"

#include "solvers/analysis/structure.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scaling.h"
#include "solvers/linalg/symmetric_eigen.h"
#include "solvers/platform/monitor.h"

#include <Eigen/SparseCholesky>

#include <algorithm>

namespace solverscope {
namespace {

Inertia countedInertia(Index negative, Index nonZero, std::string evidence)
{
    const Inertia::Kind kind = negative == 0         ? Inertia::Kind::Positive
                               : negative == nonZero ? Inertia::Kind::Negative
                                                     : Inertia::Kind::Indefinite;
    return {.kind = kind, .negative = negative, .evidence = std::move(evidence)};
}

Inertia denseInertiaOf(const SparseMatrix& scaled)
{
    const Vector values = symmetricEigenOf(DenseMatrix(scaled)).values;
    const double rounding = 1e-14 * values.cwiseAbs().maxCoeff();
    const Index nonZero = (values.array().abs() > rounding).count();
    Inertia inertia = countedInertia((values.array() < -rounding).count(), nonZero, "From all eigenvalues.");
    inertia.hasZeros = nonZero < values.size();
    return inertia;
}

/// Sylvester's law for M = L D Lᵀ. Without pivoting M may be far from A, but if I − M⁻¹ A contracts, no
/// matrix between the two is singular, and they have the same inertia. Empty if it does not.
std::optional<Index> negativePivotsOf(const SparseMatrix& scaled)
{
    constexpr double inPlaceOfZero = 1e-8;
    const Vector diagonal = diagonalOf(scaled);
    const Vector filling = (diagonal.array().abs() < inPlaceOfZero).cast<double>() *
                           (diagonal.sum() < 0 ? 2 : -2) * inPlaceOfZero;
    const Eigen::SimplicialLDLT<Eigen::SparseMatrix<double>> factors(
        Eigen::SparseMatrix<double>(sum(scaled, diagonalMatrix(filling))));
    if (factors.info() != Eigen::Success) {
        return std::nullopt;
    }
    Vector error = randomVector(scaled.rows(), 811);
    double factor = 0;
    for (int step = 0; step < 6; ++step) {
        checkpoint();
        error.normalize();
        error -= factors.solve(Vector(scaled * error));
        factor = error.norm();
    }
    return factor < 0.3 ? std::optional((factors.vectorD().array() < 0).count()) : std::nullopt;
}

Inertia inertiaFromRitzValues(const SparseMatrix& a)
{
    const Extremes extremes = weightedExtremesOf(a);
    const double rounding = 1e-10 * extremes.largestMagnitude();
    if (extremes.least < -rounding && extremes.greatest > rounding) {
        return {.kind = Inertia::Kind::Indefinite,
                .evidence = "The Lanczos process finds vectors with x·Ax of either sign."};
    }
    return {.kind = extremes.greatest > rounding ? Inertia::Kind::Positive : Inertia::Kind::Negative,
            .standing = Standing::estimate(
                "It could not be factorised quickly, and an eigenvalue near 0 may have been missed."),
            .evidence = "The Lanczos process finds one sign only."};
}

} // namespace

Vector diagonalWeightsOf(const SparseMatrix& a)
{
    const Vector diagonal = diagonalOf(a).cwiseAbs();
    return (diagonal.array() > 0).select(diagonal, largestInRows(a));
}

Extremes weightedExtremesOf(const SparseMatrix& symmetric)
{
    const Vector scales = diagonalWeightsOf(symmetric).cwiseSqrt().cwiseInverse();
    const SparseMatrix scaled = Scales{scales, scales}.appliedTo(symmetric);
    const auto steps =
        static_cast<Index>(std::clamp(1e8 / static_cast<double>(scaled.nonZeros() + 1), 40.0, 400.0));
    return extremesByLanczos([&](Vector& v) { multiply(scaled, Vector(v), v); }, scaled.rows(), steps, true);
}

Inertia inertiaOf(const SparseMatrix& symmetric, const Ordering& anchors, const DirectBudget& budget)
{
    constexpr Index alwaysDense = 200;
    constexpr Index largestDense = 1200;
    // Without the anchors, the matrix has the same rank and so the same signs.
    Ordering kept = naturalOrder(symmetric.rows());
    std::erase_if(kept, [&](int i) { return std::ranges::binary_search(anchors, i); });
    const SparseMatrix a = submatrix(symmetric, kept, kept);
    const Vector diagonal = diagonalOf(a);
    const Index negativeDiagonals = (diagonal.array() < 0).count();
    if (isChainDominant(a, {})) {
        return countedInertia(
            negativeDiagonals, a.rows(),
            std::string(anchors.empty() ? "The" : "Without one unknown for each null vector, the") +
                " diagonal dominates, so its signs are those of the eigenvalues.");
    }
    const Vector scales = equilibrationOf(a).rows;
    SparseMatrix scaled = Scales{scales, scales}.appliedTo(a);
    if (a.rows() <= alwaysDense) {
        return denseInertiaOf(scaled);
    }
    if (scaled.nonZeros() <= budget.nonZeros) {
        const auto symbolic = analyseForCholesky(sum(scaled, diagonalMatrix(0 * diagonal)));
        const bool hasOneSign = negativeDiagonals == a.rows() || diagonal.minCoeff() > 0;
        if (hasOneSign && symbolic->cost().flops <= budget.flops && symbolic->factorise()) {
            return countedInertia(negativeDiagonals, a.rows(), "Its Cholesky factorisation exists.");
        }
        checkpoint();
        // Eigen's factorisation has no dense kernels.
        if (const std::optional<Index> negative =
                4 * symbolic->cost().flops <= budget.flops ? negativePivotsOf(scaled) : std::nullopt) {
            return countedInertia(*negative, a.rows(), "From the signs of the pivots of L D Lᵀ.");
        }
        if (a.rows() <= largestDense) {
            return denseInertiaOf(scaled);
        }
    }
    return inertiaFromRitzValues(a);
}

} // namespace solverscope
