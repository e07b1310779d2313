#include "solvers/methods/factorizations/factors.h"

#include "solvers/core/breakdown.h"
#include "solvers/platform/monitor.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {

void Factors::solveLower(Vector& x) const
{
    for (Index i = 0; i < x.size(); ++i) {
        x[i] -= rowOf(*lower, i).dot(x);
    }
    countFlops(2 * lower->nonZeros());
}

void Factors::solveUpper(Vector& x) const
{
    for (Index i = x.size() - 1; i >= 0; --i) {
        x[i] = (x[i] - rowOf(*upper, i).dot(x)) / pivots[i];
    }
    countFlops(2 * upper->nonZeros() + x.size());
}

SparseMatrix Factors::l() const
{
    return sum(*lower, diagonalMatrix(Vector::Ones(pivots.size())));
}

SparseMatrix Factors::u() const
{
    return sum(*upper, diagonalMatrix(pivots));
}

OrderedMatrix::OrderedMatrix(OperatorPtr source, Ordering order)
    : m_source(std::move(source)), m_order(std::ranges::is_sorted(order) ? Ordering() : std::move(order)),
      m_ordered(m_order.empty() ? m_source->sharedSparse()
                                : share(submatrix(m_source->sparse(), m_order, m_order))),
      m_pieceEnds(m_source->nullSpace().right.endsIn(m_order))
{
}

void OrderedMatrix::toOrdered(const Vector& source, Vector& ordered) const
{
    for (Index i = 0; i < source.size(); ++i) {
        ordered[i] = source[sourceRow(i)];
    }
}

void OrderedMatrix::fromOrdered(const Vector& ordered, Vector& source) const
{
    for (Index i = 0; i < ordered.size(); ++i) {
        source[sourceRow(i)] = ordered[i];
    }
}

double OrderedMatrix::checkedPivot(Index row, double pivot) const
{
    const double diagonal = m_ordered->coeff(row, row);
    const bool endsFloatingPiece = std::ranges::binary_search(m_pieceEnds, row);
    if (endsFloatingPiece && diagonal != 0 && std::abs(pivot) <= 1e-9 * std::abs(diagonal)) {
        return diagonal;
    }
    // Zero, or all that cancellation left of the diagonal entry.
    const bool vanishes = std::abs(pivot) <= 1e-15 * std::abs(diagonal);
    if (vanishes || !std::isfinite(pivot)) {
        throw Breakdown({"zero-pivot",
                         fmt::format("The factorisation meets a {} pivot in {}. Try another ordering, more "
                                     "fill, or the direct solver.",
                                     vanishes ? "zero" : "non-finite", m_source->describeRow(sourceRow(row))),
                         sourceRow(row) + 1});
    }
    return pivot;
}

void FactorBuilder::finishRow(Index row, double pivot)
{
    pivots[row] = pivot;
    lower.finishRow();
    upper.finishRow();
}

void FactorBuilder::finishCheckedRow(const OrderedMatrix& a, Index row, double pivot)
{
    try {
        finishRow(row, a.checkedPivot(row, pivot));
    } catch (const Breakdown& breakdown) {
        for (Index rest = row; rest < pivots.size(); ++rest) {
            finishRow(rest, rest == row ? pivot : NAN);
        }
        throw Breakdown(breakdown.finding(), std::make_shared<const FactorRecord>(recordOf(a, take(), row)));
    }
}

FactorRecord recordOf(const OrderedMatrix& a, const Factors& factors, std::optional<Index> badRow)
{
    return {a.sharedSparse(), a.order(), factors.lower, factors.pivots, factors.upper, badRow};
}

} // namespace solverscope
