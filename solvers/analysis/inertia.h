#pragma once

#include "solvers/analysis/lanczos_extremes.h"
#include "solvers/analysis/standing.h"
#include "solvers/methods/factorizations/direct.h"

namespace solverscope {

/// The signs of the eigenvalues of a symmetric matrix, without those of its null space.
struct Inertia {
    enum class Kind { Positive, Negative, Indefinite };

    Kind kind = Kind::Positive;
    /// How many are negative; empty if they could not be counted.
    std::optional<Index> negative = {};
    /// Whether eigenvalues of zero were met that the anchors did not account for.
    bool hasZeros = false;
    Standing standing = Standing::exact();
    /// How it was found, as a sentence.
    std::string evidence = {};
};

/// `anchors` are those of the null space, as far as that is known.
[[nodiscard]] Inertia inertiaOf(const SparseMatrix& symmetric, const Ordering& anchors,
                                const DirectBudget& budget);

/// The magnitudes on the diagonal, with the largest of its row in the place of a zero.
[[nodiscard]] Vector diagonalWeightsOf(const SparseMatrix& a);

/// The extreme eigenvalues of W⁻¹ A for those weights W.
[[nodiscard]] Extremes weightedExtremesOf(const SparseMatrix& symmetric);

} // namespace solverscope
