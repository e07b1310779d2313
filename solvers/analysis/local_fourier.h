#pragma once

#include "solvers/analysis/frequencies.h"
#include "solvers/analysis/standing.h"
#include "solvers/core/method.h"

#include <limits>

namespace solverscope {

/// What local Fourier analysis predicts for a method on an infinite grid with the matrix's inner stencil.
struct Prediction {
    /// By how much one sweep of the smoother reduces the high frequencies; NaN if there is an obstacle.
    double smoothingFactor = std::numeric_limits<double>::quiet_NaN();
    /// The spectral radius of the cycle with an exact solve on the second level; NaN for a one-level method.
    double twoGridFactor = std::numeric_limits<double>::quiet_NaN();
    /// The symbols of the smoother alone and of one whole step of the method. Empty where they are not known.
    Symbol smoother = {};
    Symbol step = {};

    /// The standing of the two-grid factor or, for a one-level method, of the smoothing factor. It is an
    /// estimate where the method is known to behave otherwise on its own grid.
    Standing standing = Standing::exact();
};

[[nodiscard]] Prediction predict(const Method& method);

/// The factor by which `symbol` changes the amplitude at each frequency of `like`, for an error in which
/// all frequencies are equally strong. It takes at most 65 frequencies a direction (17 in 3D).
[[nodiscard]] FrequencyMap predictedDamping(const Symbol& symbol, const FrequencyMap& like);

} // namespace solverscope
