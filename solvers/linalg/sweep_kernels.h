#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

enum class SweepOrder { Forward, Backward, Symmetric };

/// Tuned twins of the Gauss-Seidel sweeps with ω = 1, by points or by nodes. They hold A = L + D + U in its
/// three parts, so that a sweep reads no part twice, and none that multiplies zeros.
class SweepKernels {
public:
    SweepKernels() = default;
    SweepKernels(const SweepKernels&) = delete;
    SweepKernels& operator=(const SweepKernels&) = delete;
    virtual ~SweepKernels() = default;

    /// `inverses` holds the inverse of the diagonal block of each node, row by row, and a node has `size`
    /// consecutive unknowns. Null where the textbook sweep is as good: for a small matrix, an unusual size or
    /// blocks that are mostly zero.
    [[nodiscard]] static std::unique_ptr<const SweepKernels> of(const SparseMatrix& a, int size,
                                                                std::span<const double> inverses);

    virtual void sweep(SweepOrder order, const Vector& b, Vector& x) const = 0;
    /// The same from x = 0, together with the residual b − A x that it leaves.
    virtual void sweepFromZero(SweepOrder order, const Vector& b, Vector& x, Vector& residual) const = 0;
};

} // namespace solverscope
