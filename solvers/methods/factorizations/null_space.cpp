#include "solvers/methods/factorizations/null_space.h"

#include "solvers/linalg/floating_pieces.h"
#include "solvers/linalg/scaling.h"

namespace solverscope {
namespace {

constexpr Index largestSoughtDimension = 20;

/// `known` with the further vectors that A annihilates up to rounding.
Subspace completed(Subspace known, const SparseMatrix& a, const DirectBudget& budget)
{
    if (known.dimension() >= largestSoughtDimension || a.nonZeros() > budget.nonZeros) {
        return known;
    }
    constexpr double shift = 1e-11;
    constexpr double largestImage = 1e-13;
    constexpr double leastNewPart = 1e-6;
    constexpr int inverseSteps = 4;
    // Equilibrated, so that a badly scaled matrix does not pass for a singular one.
    const Scales scales = equilibrationOf(a);
    const SparseMatrix scaled = scales.appliedTo(a);
    const MethodPtr inverse = directSolverWithin(
        budget,
        std::make_shared<Operator>(share(sum(scaled, diagonalMatrix(Vector::Constant(a.rows(), shift)))),
                                   SystemStructure{.nullSpace = NullSpace()}));
    for (std::uint32_t seed = 7919; inverse && known.dimension() < largestSoughtDimension; seed *= 3) {
        Vector v = randomVector(a.rows(), seed);
        for (int k = 0; k < inverseSteps; ++k) {
            inverse->apply(Vector(v), v);
            v.normalize();
        }
        if (!v.allFinite() || (scaled * v).norm() > largestImage) {
            break;
        }
        v = v.cwiseProduct(scales.columns).normalized();
        known.removeFrom(v);
        if (v.norm() < leastNewPart) {
            break;
        }
        known = known.with(v);
    }
    return known;
}

Subspace leftNullSpaceOf(const Operator& a, const DirectBudget& budget)
{
    const SparseMatrix transpose = transposed(a.sparse());
    return completed(floatingPiecesOf(transpose), transpose, budget);
}

} // namespace

NullSpace findNullSpace(const Operator& a, const DirectBudget& budget)
{
    const Subspace right = a.nonZeros() > budget.nonZeros
                               ? a.nullSpace().right
                               : completed(a.nullSpace().right, a.sparse(), budget);
    return {right, right.dimension() == 0 || a.isSymmetric() ? right : leftNullSpaceOf(a, budget)};
}

Vector consistentPart(const Operator& a, const Vector& b)
{
    // The user has asked for this, so it may take some seconds.
    constexpr DirectBudget budget = {20 * briefBudget.flops, briefBudget.nonZeros};
    Vector part = b;
    leftNullSpaceOf(a, budget).removeFrom(part);
    return part;
}

Parameter consistencyParameter()
{
    return Parameter::flag("consistent", "Make consistent", false,
                           "For a singular matrix, removes the part of b that no solution can match.")
        .advanced();
}

} // namespace solverscope
