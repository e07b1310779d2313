#include "solvers/analysis/conditioning.h"

#include "solvers/analysis/lanczos_extremes.h"
#include "solvers/linalg/scaling.h"

#include <algorithm>

namespace solverscope {
namespace {

using InPlace = std::function<void(Vector&)>;

InPlace productWith(const SparseMatrix& a)
{
    return [&a](Vector& v) { multiply(a, Vector(v), v); };
}

/// ‖M‖₂, from M and Mᵀ.
double normOfMap(const InPlace& map, const InPlace& adjoint, Index size)
{
    constexpr Index mostSteps = 60;
    // In units of a first guess, since the square may be out of range.
    Vector probe = randomVector(size, 97).normalized();
    map(probe);
    const double unit = safeNorm(probe);
    const auto gram = [&](Vector& v) {
        map(v);
        v /= unit;
        adjoint(v);
        v /= unit;
    };
    return unit * std::sqrt(extremesByLanczos(gram, size, mostSteps, false).greatest);
}

double normOfMatrix(const SparseMatrix& a)
{
    const SparseMatrix mirror = transposed(a);
    return normOfMap(productWith(a), productWith(mirror), a.rows());
}

Conditioning conditioningWithoutInverse(const Operator& a, const Subspace& nullSpace)
{
    if (!a.isSymmetric()) {
        return {};
    }
    const auto apply = [&](Vector& v) {
        nullSpace.removeFrom(v);
        a.apply(Vector(v), v);
    };
    const auto steps =
        static_cast<Index>(std::clamp(2e8 / static_cast<double>(a.nonZeros() + 1), 40.0, 600.0));
    const Extremes extremes = extremesByLanczos(apply, a.size(), steps, true);
    const double ratio =
        extremes.greatest > 0 ? extremes.greatest / extremes.least : extremes.least / extremes.greatest;
    // Ritz values bound nothing in the midst of the spectrum, where those of a null space lie too.
    const bool isUsable = nullSpace.dimension() == 0 && ratio >= 1 && ratio < 1e12;
    return {.number = isUsable ? ratio : NAN,
            .isLowerBound = !extremes.hasLeastSettled || !extremes.hasGreatestSettled};
}

} // namespace

Conditioning conditioningOf(const Operator& a, const NullSpace& nullSpace, const DirectBudget& budget)
{
    const Subspace& right = nullSpace.right;
    const Subspace left = nullSpace.left.value_or(right);
    if (a.nonZeros() > budget.nonZeros || left.dimension() != right.dimension() ||
        right.dimension() == a.size()) {
        return conditioningWithoutInverse(a, right);
    }
    const Scales scales = equilibrationOf(a.sparse());
    const SparsePtr scaled =
        withAnchorsHeld(share(scales.appliedTo(a.sparse())), left.anchors(), right.anchors());
    const auto inverseOf = [&](const SparsePtr& matrix) {
        return directSolverWithin(
            budget, std::make_shared<Operator>(matrix, SystemStructure{.nullSpace = NullSpace()}));
    };
    const MethodPtr inverse = inverseOf(scaled);
    const MethodPtr adjoint = !inverse || a.isSymmetric() ? inverse : inverseOf(share(transposed(*scaled)));
    if (!adjoint) {
        return conditioningWithoutInverse(a, right);
    }
    const auto solveWith = [](const MethodPtr& method) {
        return [&method](Vector& v) { method->apply(Vector(v), v); };
    };
    // A⁺ b is any solution for the consistent part of b, without its part in the null space.
    const auto pseudoInverse = [](const MethodPtr& method, const Subspace& from, const Vector& before,
                                  const Vector& after, const Subspace& to) {
        return [&](Vector& v) {
            from.removeFrom(v);
            v.array() *= before.array();
            v(from.anchors()).setZero();
            method->apply(Vector(v), v);
            v.array() *= after.array();
            to.removeFrom(v);
        };
    };
    return {.number = normOfMatrix(a.sparse()) *
                      normOfMap(pseudoInverse(inverse, left, scales.rows, scales.columns, right),
                                pseudoInverse(adjoint, right, scales.columns, scales.rows, left), a.size()),
            .equilibrated =
                normOfMatrix(*scaled) * normOfMap(solveWith(inverse), solveWith(adjoint), a.size())};
}

} // namespace solverscope
