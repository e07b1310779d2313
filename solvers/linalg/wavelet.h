#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// The low-pass filter with an even number of taps of Daubechies, "Orthonormal bases of compactly supported
/// wavelets" (1988), by spectral factorisation. Two taps give Haar's.
[[nodiscard]] Vector daubechiesFilter(int taps);

enum class Band { Low, High };

/// One level of Mallat's periodic transform of `size` values: H[i, (2i + k) mod n] = h_k for the low band and
/// (−1)^k h_(m−1−k) for the high one. An odd size is continued by one zero.
[[nodiscard]] SparseMatrix waveletBand(const Vector& filter, int size, Band band);

} // namespace solverscope
