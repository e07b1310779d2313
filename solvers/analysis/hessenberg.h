#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// A matrix M in an orthonormal basis in which it has one diagonal below the main one.
struct Hessenberg {
    /// Square if the basis is complete. Otherwise it has one more row, for M V_m = V_(m+1) H on a Krylov
    /// space.
    Eigen::MatrixXcd h;
    /// Whether M is real, so that all about it is symmetric to the real axis.
    bool isReal = true;

    [[nodiscard]] bool isComplete() const { return h.rows() == h.cols(); }
};

/// Arnoldi's method for the map that `apply` performs in place. With `isComplex`, that is the real form of a
/// complex one.
[[nodiscard]] Hessenberg arnoldiOf(const std::function<void(Vector&)>& apply, const Vector& start,
                                   bool isComplex);

/// Of E = I − B A, without the known null space of A: complete for a small problem, and otherwise on the
/// Krylov space of a random vector, whose signs `seed` chooses.
[[nodiscard]] Hessenberg hessenbergOf(const Method& method, std::uint32_t seed = 1);

/// ±1 at random.
[[nodiscard]] Vector randomSigns(Index size, std::uint32_t seed);

} // namespace solverscope
