#pragma once

#include "solvers/problems/splines/equations.h"

#include <optional>

namespace solverscope {

/// Imposes boundary values weakly, with the penalty factor · (q + 2)(q + 1)/h for the larger degree q.
struct Nitsche {
    double factor = 2.5;
    /// Takes n·∇u for the flux instead of n·D∇u. That is inconsistent unless D = I, but it is what was
    /// published.
    bool usesPlainFlux = false;
};

struct SplineSystem {
    SparsePtr matrix;
    Vector rhs;
    /// The coefficients of the eliminated functions: the L2 projection of the boundary values.
    Vector boundaryValues;
};

/// Stores every pair of functions whose supports overlap, even if its value is zero. `space` eliminates its
/// boundary exactly if there is no `nitsche`.
[[nodiscard]] SplineSystem assembleSplines(const SplineSpace& space, const SplineEquation& equation,
                                           const std::optional<Nitsche>& nitsche);

/// The L2 projections between two degrees on one mesh, with lumped masses.
struct DegreeTransfer {
    SparsePtr prolongation;
    SparsePtr restriction;
};

[[nodiscard]] DegreeTransfer lumpedProjection(const SplineSpace& high, const SplineSpace& low);

/// The embedding of a space in that with the same degrees and more elements.
[[nodiscard]] SparseMatrix embedding(const SplineSpace& fine, const SplineSpace& coarse);

/// With degree + 3 Gauss points. `coefficients` has a value for every function.
[[nodiscard]] double l2Distance(const SplineSpace& space, const Vector& coefficients,
                                const std::function<double(const Eigen::Vector2d&)>& exact);

} // namespace solverscope
