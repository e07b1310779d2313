#pragma once

#include "solvers/linalg/algebra.h"

// One step of the multilevel block factorisation of Grosz, "On residual smoothing in ILUM-type
// preconditioning" (2000).
namespace solverscope {

/// The unknowns that are eliminated (F) and those that are kept (C), each in ascending order.
struct DominantSplit {
    Ordering fine;
    Ordering coarse;
};

/// Takes unknowns into F, in order, as long as every row of A_FF keeps Σ_{j≠i} |a_ij| ≤ λ |a_ii|.
[[nodiscard]] DominantSplit dominantSplit(const SparseMatrix& a, double lambda);

struct ApproximateInverse {
    SparseMatrix matrix;
    int newtonSteps = 0;
};

/// D⁻¹, improved by Newton's iteration until ‖I − D⁻¹ A Z‖∞ ≤ accuracy. A must be diagonally dominant.
[[nodiscard]] ApproximateInverse newtonInverse(const SparseMatrix& a, double accuracy);

/// The diagonal and the `count` largest other entries of each row; a tie goes to the lower column.
[[nodiscard]] SparseMatrix keepingLargest(const SparseMatrix& s, int count);
/// The diagonal and the entries with |s_ij| ≥ tolerance · |s_ii|.
[[nodiscard]] SparseMatrix keepingAbove(const SparseMatrix& s, double tolerance);

} // namespace solverscope
