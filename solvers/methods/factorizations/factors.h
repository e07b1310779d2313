#pragma once

#include "solvers/core/anatomy.h"
#include "solvers/core/breakdown.h"
#include "solvers/linalg/sparse_builder.h"

namespace solverscope {

/// M = (I + lower) (diag(pivots) + upper), with `lower` and `upper` strictly triangular.
struct Factors {
    SparsePtr lower;
    Vector pivots;
    SparsePtr upper;

    /// x ← (I + lower)⁻¹ x
    void solveLower(Vector& x) const;
    /// x ← (diag(pivots) + upper)⁻¹ x
    void solveUpper(Vector& x) const;

    [[nodiscard]] SparseMatrix l() const;
    [[nodiscard]] SparseMatrix u() const;
    [[nodiscard]] Index entries() const { return lower->nonZeros() + pivots.size() + upper->nonZeros(); }
};

/// A matrix in the order in which it is to be factorised.
class OrderedMatrix {
public:
    /// An empty `order` is the natural one.
    explicit OrderedMatrix(OperatorPtr source, Ordering order = {});

    [[nodiscard]] const SparseMatrix& sparse() const { return *m_ordered; }
    [[nodiscard]] const SparsePtr& sharedSparse() const { return m_ordered; }
    [[nodiscard]] const OperatorPtr& source() const { return m_source; }
    [[nodiscard]] const Ordering& order() const { return m_order; }
    [[nodiscard]] Index sourceRow(Index row) const { return m_order.empty() ? row : m_order[row]; }
    void toOrdered(const Vector& source, Vector& ordered) const;
    void fromOrdered(const Vector& ordered, Vector& source) const;

    /// Returns the pivot of `row` if it is usable and otherwise throws a `Breakdown` that names the row.
    /// The last pivot of a floating piece may vanish; the diagonal entry then takes its place.
    [[nodiscard]] double checkedPivot(Index row, double pivot) const;

private:
    OperatorPtr m_source;
    Ordering m_order;
    SparsePtr m_ordered;
    /// The rows at which a piece of the null space ends.
    Ordering m_pieceEnds;
};

/// Collects the rows of L and U as a factorisation finishes them.
struct FactorBuilder {
    FactorBuilder(Index size, Index expectedEntries)
        : lower(size, size, expectedEntries / 2), pivots(size), upper(size, size, expectedEntries / 2)
    {
    }

    void finishRow(Index row, double pivot);
    /// With `OrderedMatrix::checkedPivot`. Its `Breakdown` then carries the rows so far.
    void finishCheckedRow(const OrderedMatrix& a, Index row, double pivot);
    [[nodiscard]] Factors take() { return {share(lower.take()), std::move(pivots), share(upper.take())}; }

    SparseBuilder lower;
    Vector pivots;
    SparseBuilder upper;
};

[[nodiscard]] FactorRecord recordOf(const OrderedMatrix& a, const Factors& factors,
                                    std::optional<Index> badRow = {});

} // namespace solverscope
