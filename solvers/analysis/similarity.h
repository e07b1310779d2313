#pragma once

#include "solvers/core/method.h"

namespace solverscope {

// Rounding moves the eigenvalues of a far from normal E to the edge of a pseudospectrum. D⁻¹ E D has the same
// eigenvalues, and if the diagonal D follows the size of the dominant eigenvectors, their condition is within
// √n of the best that any D gives. The power iteration finds those sizes, since its rounding errors are small
// in each component, however small that is.

struct Similarity {
    /// The diagonal of D, in powers of 2.
    Vector scales;
    /// That diagonal as it was after half of the steps.
    Vector earlierScales;
    /// The mean factor by which the last half of the steps changed the iterate, which tends to the spectral
    /// radius.
    double growth = 0;
    int steps = 0;

    /// Whether the scales span so many decades that the choice of them can matter.
    [[nodiscard]] bool isWide() const;
    /// Whether a spectral radius agrees with `growth`, as far as so many steps can tell.
    [[nodiscard]] bool admits(double radius) const;
};

/// Iterates until the sizes have settled, within a fixed amount of work. The known null space of A is
/// projected out.
[[nodiscard]] Similarity similarityFor(const Method& method);

/// x ← D⁻¹ E D x, where empty `scales` stand for D = I. `zero` is the zero vector.
void stepInScales(const Method& method, const Vector& scales, const Vector& zero, Vector& x,
                  bool removesNullSpace);

} // namespace solverscope
