#pragma once

#include "solvers/domain/spline_basis.h"

namespace solverscope {

/// The splines of one direction that vanish at both ends, split after Hofreither and Takacs, "Robust
/// multigrid for isogeometric analysis based on stable splittings of spline spaces" (2017). S₀ holds those
/// whose odd derivatives below the degree vanish there too, and S₁ is its L2-orthogonal complement.
struct SplineSplitting {
    /// Without any map.
    SparsePtr mass;
    SparsePtr stiffness;
    /// The bases of S₀ and S₁, as columns.
    SparsePtr inner;
    DenseMatrix outer;
};

/// For a uniform basis of degree 2 or more, with more elements than its degree.
[[nodiscard]] SplineSplitting splittingOf(const SplineBasis& basis);

/// The Cholesky factor of a symmetric positive definite band matrix.
class BandCholesky {
public:
    explicit BandCholesky(const SparseMatrix& matrix);

    /// X ← X M⁻¹, which works on whole columns of X.
    void divide(DenseMatrix& x) const;

private:
    /// Entry (k, j) is L(j, j − k).
    DenseMatrix m_band;
};

} // namespace solverscope
