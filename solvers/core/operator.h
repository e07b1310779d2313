#pragma once

#include "solvers/core/stencil.h"

#include <mutex>

namespace solverscope {

/// The matrix A of a problem or of a coarse level, with its grid if it has one. Immutable and thread-safe.
class Operator {
public:
    explicit Operator(Stencil stencil);
    /// A coarse level is told whether it is `singular`, since rounding hides that in a very small matrix.
    explicit Operator(SparsePtr matrix, std::optional<Grid> grid = {}, std::optional<bool> singular = {});

    [[nodiscard]] Index size() const { return m_sparse->rows(); }
    [[nodiscard]] Index nonZeros() const { return m_sparse->nonZeros(); }
    /// Null for a matrix without a structured grid.
    [[nodiscard]] const Grid* grid() const { return m_grid ? &*m_grid : nullptr; }
    [[nodiscard]] const SparseMatrix& sparse() const { return *m_sparse; }
    [[nodiscard]] const SparsePtr& sharedSparse() const { return m_sparse; }

    /// Null unless the tuned kernels apply.
    [[nodiscard]] const Star* star() const { return m_star ? &*m_star : nullptr; }

    /// y = A x
    void apply(const Vector& x, Vector& y) const;
    /// r = b − A x
    void residual(const Vector& b, const Vector& x, Vector& r) const;

    /// Up to rounding.
    [[nodiscard]] bool isSymmetric() const;
    /// Whether constants are in the null space, as with pure Neumann or periodic boundaries.
    [[nodiscard]] bool isSingular() const { return m_singular; }

    /// The reciprocals of the diagonal. Throws a `Breakdown` that names the first zero.
    [[nodiscard]] Vector inverseDiagonal() const;
    /// The row of a node, for a matrix on a scalar grid.
    [[nodiscard]] StencilRow stencilAt(const Node& node) const;
    /// The row that all nodes away from the boundary share; empty if there is none.
    [[nodiscard]] std::optional<StencilRow> constantStencil() const;
    /// "row 12", followed by the grid node if there is one.
    [[nodiscard]] std::string describeRow(Index row) const;

private:
    std::optional<Grid> m_grid;
    SparsePtr m_sparse;
    std::optional<Stencil> m_stencil;
    std::optional<Star> m_star;
    bool m_singular;
    mutable std::once_flag m_symmetryChecked;
    mutable bool m_symmetric = false;
};

using OperatorPtr = std::shared_ptr<const Operator>;

} // namespace solverscope
