#pragma once

#include "solvers/linalg/stencil_kernels.h"
#include "solvers/platform/lazy.h"

namespace solverscope {

/// The matrix A of a problem or of a coarse level, with its grid if it has one. Immutable and thread-safe.
class Operator {
public:
    /// A coarse level is told whether it is `singular`, since rounding hides that in a very small matrix.
    explicit Operator(Stencil stencil, std::optional<bool> singular = {});
    explicit Operator(SparsePtr matrix, std::optional<Grid> grid = {}, std::optional<bool> singular = {});

    [[nodiscard]] Index size() const { return m_size; }
    [[nodiscard]] Index nonZeros() const { return m_nonZeros; }
    /// Null for a matrix without a structured grid.
    [[nodiscard]] const Grid* grid() const { return m_grid ? &*m_grid : nullptr; }
    /// A stencil forms this when it is first asked for.
    [[nodiscard]] const SparseMatrix& sparse() const { return *sharedSparse(); }
    [[nodiscard]] const SparsePtr& sharedSparse() const;
    /// Null for a matrix that was given in sparse form, or whose grid wraps round.
    [[nodiscard]] const Stencil* stencil() const { return m_stencil ? &*m_stencil : nullptr; }
    /// Null unless they apply.
    [[nodiscard]] const StencilKernels* kernels() const { return m_kernels ? &*m_kernels : nullptr; }

    /// y = A x
    void apply(const Vector& x, Vector& y) const;
    /// r = b − A x
    void residual(const Vector& b, const Vector& x, Vector& r) const;

    /// Up to rounding.
    [[nodiscard]] bool isSymmetric() const;
    /// Whether constants are in the null space, as with pure Neumann or periodic boundaries.
    [[nodiscard]] bool isSingular() const { return m_singular; }

    /// Throws a `Breakdown` that names the first zero on the diagonal, if there is one.
    void requireDiagonal() const;
    /// The reciprocals of the diagonal, after `requireDiagonal`.
    [[nodiscard]] Vector inverseDiagonal() const;
    /// The row of a node, for a matrix on a scalar grid.
    [[nodiscard]] StencilRow stencilAt(const Node& node) const;
    /// The row that all nodes away from the boundary share; empty if there is none.
    [[nodiscard]] std::optional<StencilRow> constantStencil() const;
    /// "row 12", followed by the grid node if there is one.
    [[nodiscard]] std::string describeRow(Index row) const;

private:
    [[nodiscard]] Vector diagonal() const;
    [[nodiscard]] bool rowsSumToZero() const;

    std::optional<Grid> m_grid;
    std::optional<Stencil> m_stencil;
    std::optional<StencilKernels> m_kernels;
    Lazy<SparsePtr> m_sparse;
    Index m_size;
    Index m_nonZeros;
    bool m_singular;
    Lazy<bool> m_symmetric;
};

using OperatorPtr = std::shared_ptr<const Operator>;

} // namespace solverscope
