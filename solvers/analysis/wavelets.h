#pragma once

#include "solvers/linalg/grid.h"

namespace solverscope {

/// Mallat's pyramid of a field, in the usual picture: the smooth part in the first corner, and the details of
/// each level beside it. The field is continued by zeros to a size that can be halved `levels` times.
struct WaveletPyramid {
    Node size;
    int levels;
    Vector coefficients;
    /// The part of the squared norm that lies in the details of the finest level.
    double detailShare;
};

[[nodiscard]] WaveletPyramid waveletPyramid(const Grid& grid, const Vector& field, const Vector& filter);

} // namespace solverscope
