#pragma once

#include "solvers/linalg/algebra.h"

#include <optional>

namespace solverscope {

/// A subspace of any dimension, given by an orthonormal basis. The basis is sparse, so a graph may have
/// thousands of floating pieces. Immutable, and cheap to copy.
class Subspace {
public:
    /// The subspace {0}.
    Subspace() = default;
    /// The span of the rows of `vectors`, which must be linearly independent.
    explicit Subspace(const SparseMatrix& vectors);

    [[nodiscard]] static Subspace ofConstants(Index size);
    /// The vectors that are constant on each piece. `pieceOf` numbers the piece of each unknown, or is −1
    /// where they all vanish.
    [[nodiscard]] static Subspace constantOn(const std::vector<int>& pieceOf);

    /// The span of this subspace and further vectors, which must be independent of it and of each other.
    [[nodiscard]] Subspace with(const std::vector<Vector>& further) const;

    [[nodiscard]] Index dimension() const { return m_basis ? m_basis->rows() : 0; }
    /// One vector a row. The dimension must not be 0.
    [[nodiscard]] const SparseMatrix& basis() const { return *m_basis; }
    [[nodiscard]] Vector vector(Index k) const;
    /// Whether each basis vector is constant on a piece of its own, and zero elsewhere.
    [[nodiscard]] bool isPiecewiseConstant() const { return m_isPiecewiseConstant; }
    /// Whether those pieces cover all unknowns.
    [[nodiscard]] bool containsConstants() const;

    /// x ← x − Q Qᵀ x, the orthogonal projection on the complement.
    void removeFrom(Vector& x) const;

    /// One unknown for each dimension, in ascending order, such that only the zero vector of the subspace
    /// vanishes at all of them. A piece's is its last unknown.
    [[nodiscard]] const Ordering& anchors() const;
    [[nodiscard]] bool isAnchor(Index unknown) const;
    /// The places in `order` (empty for the natural one) at which the support of a basis vector ends,
    /// ascending.
    [[nodiscard]] Ordering endsIn(const Ordering& order) const;

private:
    SparsePtr m_basis;
    std::shared_ptr<const Ordering> m_anchors;
    bool m_isPiecewiseConstant = false;
};

struct NullSpace {
    /// The vectors v with A v = 0. A solution is defined up to these.
    Subspace right = {};
    /// The vectors w with Aᵀ w = 0. A solution exists if b is orthogonal to these. Empty where it would take
    /// a solve to find them.
    std::optional<Subspace> left = {};
};

} // namespace solverscope
