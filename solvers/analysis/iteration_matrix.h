#pragma once

#include "solvers/core/method.h"

#include <limits>

namespace solverscope {

/// Up to this size every eigenvalue is computed; above it, the outer ones.
inline constexpr Index largestDenseSpectrum = 1225;

/// Eigenvalues λ of the iteration matrix E = I − B A. Those of B A are 1 − λ.
struct Eigenvalues {
    /// By falling magnitude, without those of the null space of A.
    std::vector<Complex> values = {};
    /// The eigenvalues near 1 that belong to the null space of a singular A. No method changes such
    /// components.
    std::vector<Complex> nullSpace = {};
    /// The largest |λ| in `values`; while there is none, the best estimate so far.
    double radius = std::numeric_limits<double>::quiet_NaN();
    /// Whether the radius belongs to a converged eigenvalue.
    bool radiusIsConverged = false;
    /// 0 if these are all the eigenvalues; else the relative residual to which the outer ones converged.
    double tolerance = 0;
    bool isFinished = false;
    /// Why there are none, if so.
    std::string obstacle = {};
    /// If not empty, the method is nonlinear, and these belong to the linear one of this name.
    std::string variant = {};

    [[nodiscard]] bool isComplete() const { return tolerance == 0; }
};

/// Column j is one step of the method on the j-th unit vector with b = 0.
[[nodiscard]] DenseMatrix iterationMatrix(const Method& method);

/// `onProgress` receives the outer eigenvalues of a large problem as they converge.
[[nodiscard]] Eigenvalues eigenvaluesOf(const Method& method,
                                        const std::function<void(const Eigenvalues&)>& onProgress = {});

} // namespace solverscope
