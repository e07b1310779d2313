#include "solvers/methods/factorizations/null_space.h"

#include "solvers/linalg/floating_pieces.h"
#include "solvers/linalg/scaling.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// Inverse iteration with S + σ I, where S is A equilibrated, so that a badly scaled matrix does not pass for
/// a singular one.
class InverseIteration {
public:
    InverseIteration(const SparseMatrix& a, const DirectBudget& budget)
        : m_scales(equilibrationOf(a)), m_scaled(m_scales.appliedTo(a)),
          m_inverse(directSolverWithin(
              budget, std::make_shared<Operator>(
                          share(sum(m_scaled, diagonalMatrix(Vector::Constant(a.rows(), shift)))),
                          SystemStructure{.nullSpace = NullSpace()})))
    {
    }

    /// A random one of norm 1; empty if A annihilates none up to rounding, or cannot be factorised.
    [[nodiscard]] Vector nullVector(std::uint32_t seed) const
    {
        constexpr double largestImage = 1e-13;
        if (!m_inverse) {
            return {};
        }
        Vector v = nullPartOf(randomVector(m_scaled.rows(), seed));
        v /= safeNorm(v);
        // The same projection from the residual, which mends what unstable pivots have spoilt. Any other
        // vector shrinks under it.
        for (int pass = 0; pass < 2 && (m_scaled * v).norm() > largestImage; ++pass) {
            Vector correction(v.size());
            m_inverse->apply(m_scaled * v, correction);
            v -= correction;
            v /= safeNorm(v);
        }
        return v.allFinite() && (m_scaled * v).norm() <= largestImage
                   ? Vector(v.cwiseProduct(m_scales.columns).normalized())
                   : Vector();
    }

    /// Projects b on the range of A, which needs no basis and is not orthogonal.
    void bringIntoRange(Vector& b) const
    {
        // The solves are so ill-conditioned that each pass gains only five digits.
        for (int pass = 0; pass < 4 && m_inverse; ++pass) {
            b -= nullPartOf(b.cwiseProduct(m_scales.rows)).cwiseQuotient(m_scales.rows);
        }
    }

private:
    static constexpr double shift = 1e-11;

    /// (σ (S + σ I)⁻¹)ᵏ tends to the projection on the null space of S along its range.
    [[nodiscard]] Vector nullPartOf(Vector v) const
    {
        for (int k = 0; k < 4; ++k) {
            m_inverse->apply(shift * v, v);
        }
        return v;
    }

    Scales m_scales;
    SparseMatrix m_scaled;
    MethodPtr m_inverse;
};

/// `known` with the further vectors that A annihilates up to rounding.
Subspace completed(const Subspace& known, const SparseMatrix& a, const DirectBudget& budget)
{
    const Index most = mostNullVectorsSought(a.rows()) - known.dimension();
    if (most <= 0 || a.nonZeros() > budget.nonZeros) {
        return known;
    }
    constexpr double leastNewPart = 1e-6;
    const InverseIteration iteration(a, budget);
    std::vector<Vector> found;
    for (std::uint32_t seed = 7919; std::ssize(found) < most; seed *= 3) {
        checkpoint();
        Vector v = iteration.nullVector(seed);
        for (int pass = 0; pass < 2 && v.size() > 0; ++pass) {
            known.removeFrom(v);
            std::ranges::for_each(found, [&](const Vector& earlier) { v -= earlier.dot(v) * earlier; });
        }
        if (v.norm() < leastNewPart) {
            break;
        }
        found.emplace_back(v.normalized());
    }
    return known.with(found);
}

Subspace leftNullSpaceOf(const Operator& a, const DirectBudget& budget)
{
    const SparseMatrix transpose = transposed(a.sparse());
    return completed(floatingPiecesOf(transpose), transpose, budget);
}

} // namespace

Index mostNullVectorsSought(Index size)
{
    // A basis of d vectors takes some size · d² flops to orthogonalise.
    return std::max<Index>(20, std::lround(std::sqrt(2e7 / static_cast<double>(size))));
}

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
    const Subspace left = leftNullSpaceOf(a, budget);
    left.removeFrom(part);
    if (left.dimension() >= mostNullVectorsSought(a.size()) && !left.isPiecewiseConstant()) {
        InverseIteration(a.sparse(), budget).bringIntoRange(part);
    }
    return part;
}

Parameter consistencyParameter()
{
    return Parameter::flag("consistent", "Make consistent", false,
                           "For a singular matrix, removes the part of b that no solution can match.")
        .advanced();
}

} // namespace solverscope
