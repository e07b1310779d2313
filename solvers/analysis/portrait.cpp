#include "solvers/analysis/portrait.h"

#include "solvers/analysis/printed_precision.h"
#include "solvers/analysis/structure.h"
#include "solvers/linalg/floating_pieces.h"
#include "solvers/methods/factorizations/null_space.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {

const SymmetricCore& Portrait::core() const
{
    return m_core.get([&] { return symmetricCoreOf(*m_a); });
}

const Inertia& Portrait::inertia() const
{
    return m_inertia.get([&] {
        const SparseMatrix& symmetric = *core().matrix;
        const Subspace known = core().hasSignsOfA() ? nullSpace().right : floatingPiecesOf(symmetric);
        Inertia found = inertiaOf(symmetric, known.anchors(), m_budget);
        found.hasZeros = found.hasZeros || known.dimension() > 0;
        if (constexpr double blurred = 1e13;
            found.standing.isExact() && core().hasSignsOfA() && !isDominant() &&
            (isNullSpaceInferred() || conditioning().equilibrated > blurred)) {
            found.standing =
                Standing::estimate("The sign of an eigenvalue within rounding of 0 cannot be told.");
        }
        if (found.standing.isExact() && !doubtFromDigits().empty()) {
            found.standing = Standing::estimate(
                "The entries have too few digits to settle the sign of the least eigenvalue.");
        }
        if (found.negative && m_a->isComplex()) {
            *found.negative /= 2;
        }
        return found;
    });
}

bool Portrait::isDominant() const
{
    return m_isDominant.get([&] { return isChainDominant(m_a->sparse(), m_a->nullSpace().right.anchors()); });
}

const NullSpace& Portrait::nullSpace() const
{
    return m_nullSpace.get([&] {
        const Subspace& known = m_a->nullSpace().right;
        return isDominant() && (known.dimension() == 0 || m_a->isSymmetric()) ? NullSpace{known, known}
                                                                              : findNullSpace(*m_a, m_budget);
    });
}

Index Portrait::nullDimension() const
{
    const Index real = std::max(nullSpace().right.dimension(), emptyLinesOf(m_a->sparse()));
    return m_a->isComplex() ? (real + 1) / 2 : real;
}

bool Portrait::hasSoughtNullSpace() const
{
    return (isDominant() && (m_a->nullSpace().right.dimension() == 0 || m_a->isSymmetric())) ||
           (m_a->nonZeros() <= m_budget.nonZeros && isDirectSolveWithin(m_budget, *m_a) &&
            conditioning().equilibrated < 1e14);
}

std::string Portrait::doubtFromDigits() const
{
    const std::optional<PrintedPrecision> precision = printedPrecisionOf(m_a->sparse());
    if (!precision || m_a->nullSpace().right.dimension() > 0) {
        return {};
    }
    const bool sumsToZero = precision->mayHideZeroRowSums(m_a->sparse());
    const auto isTooIllConditioned = [&] {
        return !isDominant() && conditioning().equilibrated * precision->relativeTo(m_a->typicalEntry()) > 1;
    };
    if (nullDimension() > 0 || (!sumsToZero && !isTooIllConditioned())) {
        return {};
    }
    return fmt::format("The entries seem to be rounded to {}. {}, the matrix may be a singular one that only "
                       "this rounding makes regular.",
                       precision->describe(),
                       sumsToZero ? "Since every row sums to zero within that"
                                  : "With a condition number of " +
                                        formatNumber(conditioning().equilibrated, 2) + " after scaling");
}

bool Portrait::isSingularByEmptyLines() const
{
    const Index empty = emptyLinesOf(m_a->sparse());
    return empty > 0 && empty >= nullSpace().right.dimension();
}

bool Portrait::isNullSpaceInferred() const
{
    return nullSpace().right.dimension() > m_a->nullSpace().right.dimension() && !isSingularByEmptyLines();
}

bool Portrait::mayHaveMoreNullVectors() const
{
    const Index found = nullSpace().right.dimension();
    return found > m_a->nullSpace().right.dimension() && found >= mostNullVectorsSought(m_a->size());
}

const Conditioning& Portrait::conditioning() const
{
    return m_conditioning.get([&] { return conditioningOf(*m_a, nullSpace(), m_budget); });
}

bool Portrait::isOnlyPressureFree() const
{
    const Ordering& constraints = m_a->structure().constraints;
    if (constraints.empty() || nullSpace().right.dimension() != 1) {
        return false;
    }
    // A checkerboard is spurious. The constant has one sign in any units.
    const Vector pressure = nullVector()(constraints);
    const double least = pressure.maxCoeff() > 0 ? pressure.minCoeff() : -pressure.maxCoeff();
    return pressure.norm() > 1 - 1e-10 && least > 1e-9 * pressure.lpNorm<Eigen::Infinity>();
}

Vector Portrait::nullVector() const
{
    const Subspace& right = nullSpace().right;
    if (right.dimension() == 0) {
        return {};
    }
    return right.dimension() == 1 && right.containsConstants()
               ? Vector(Vector::Ones(m_a->size()).normalized())
               : right.vector(0);
}

} // namespace solverscope
