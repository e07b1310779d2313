#pragma once

#include "solvers/analysis/iteration_matrix.h"

namespace solverscope {

/// Where all eigenvalues of B A lie, without those of the null space of A.
struct WholeSpectrum {
    struct Mass {
        Complex at;
        /// How many eigenvalues it stands for.
        double count = 1;
    };

    std::vector<Mass> masses = {};
    /// The extremes of the real part.
    double least = 0;
    double greatest = 0;
    /// That of the extremes.
    Standing standing = {};
    /// Whether A and B are symmetric and the eigenvalues real.
    bool isSelfAdjoint = false;
    /// Whether the masses are Ritz values from a few random vectors, and not the eigenvalues themselves.
    bool isSampled = false;
    /// Whether their counts can be trusted, as a density along the real axis.
    bool hasDensity = true;

    /// The dimension of the null space that is left out.
    Index nullity = 0;

    /// That extreme, or NaN if it is so small beside the other that it is rounding.
    [[nodiscard]] double resolved(double extreme) const;
    /// The ratio of the extremes, if B A is self-adjoint and definite; otherwise NaN.
    [[nodiscard]] double conditionNumber() const;
    /// A sentence on why that is missing or an estimate, or on what it leaves out; may be empty.
    [[nodiscard]] std::string noteOnCondition() const;
    /// The eigenvalues in each of so many equal bins of the real part.
    [[nodiscard]] Vector histogram(double from, double to, int bins) const;
};

/// `found` serves if it has all eigenvalues. Otherwise their density is sampled (Lin, Saad and Yang,
/// "Approximating spectral densities of large matrices", 2016). Null if the method overflows.
[[nodiscard]] std::shared_ptr<const WholeSpectrum> wholeSpectrumOf(const Method& method,
                                                                   const Eigenvalues* found);

} // namespace solverscope
