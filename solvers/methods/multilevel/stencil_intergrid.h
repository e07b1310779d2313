#pragma once

#include "solvers/core/operator.h"
#include "solvers/linalg/intergrid.h"

namespace solverscope {

/// A prolongation in 2D whose coarse nodes each reach the 3 × 3 fine nodes about them, with R = Pᵀ. It is the
/// tuned twin of the sparse one: it stores no indices, and R A P stays a stencil.
class StencilIntergrid : public Intergrid {
public:
    /// A row for each coarse node, and a column for each offset (i, j) from it; see `placeOf`.
    using Weights = Eigen::Matrix<double, Eigen::Dynamic, 9>;
    [[nodiscard]] static constexpr int placeOf(int i, int j) { return 4 + i + 3 * j; }

    /// Whether A is a compact 2D stencil and `coarse` halves both directions.
    [[nodiscard]] static bool suits(const Operator& a, const Grid& coarse);
    /// The weights of a sparse P that reaches no further.
    [[nodiscard]] static Weights weightsOf(const SparseMatrix& p, const Grid& fine, const Grid& coarse,
                                           int first);

    /// Coarse node (I, J) is fine node (2 I + first, 2 J + first). Weights beyond the fine grid must be zero.
    StencilIntergrid(const Grid& fine, Grid coarse, int first, Weights weights);

    void prolongOnto(const Vector& coarse, Vector& fine) const override;
    void restrictTo(const Vector& fine, Vector& coarse) const override;
    [[nodiscard]] bool restrictLines(const LineSource& fine, Vector& coarse) const override;
    [[nodiscard]] Index nonZeros() const override { return m_nonZeros; }
    /// R A P
    [[nodiscard]] Stencil galerkin(const Stencil& a) const;

protected:
    [[nodiscard]] SparsePtr formProlongation() const override { return share(transposed(*restriction())); }
    [[nodiscard]] SparsePtr formRestriction() const override;

private:
    /// The coarse indices I along x for which 2 I + first + offset is a fine one.
    [[nodiscard]] std::pair<Index, Index> reachAlongX(int offset) const;
    [[nodiscard]] const double* weightsAt(int i, int j, Index line) const;
    void addProductsOfLine(const Stencil& a, Index line, DenseMatrix& patch, Vector& repeated) const;
    void addCoarseRowsOfLine(const DenseMatrix& patch, Index line,
                             std::vector<Stencil::Diagonal>& coarse) const;

    Index m_width;
    Index m_height;
    Grid m_coarse;
    int m_first;
    Weights m_weights;
    Index m_nonZeros;
};

} // namespace solverscope
