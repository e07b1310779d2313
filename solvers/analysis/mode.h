#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// An eigenpair of the iteration matrix. The largest entry of the vector is 1.
struct Mode {
    Complex eigenvalue;
    Eigen::VectorXcd vector;
};

/// The pair whose eigenvalue is nearest to `target`; of a large problem, the nearest of the outer ones.
/// Throws an `InputError` if the method is nonlinear or there is no such pair.
[[nodiscard]] Mode modeNear(const Method& method, Complex target);

/// What is left of a random error after many steps, scaled to norm 1, and the factor of the last steps.
struct SlowestError {
    Vector error;
    double rate;
};

[[nodiscard]] SlowestError slowestErrorOf(const Method& method, int mostSteps = 1200);

/// ‖Eᵏ‖₂ for k = 1, 2, 3, 4, 6, 8, 12, … up to 256 or until it is negligible, from the dense matrix.
[[nodiscard]] std::vector<std::pair<int, double>> normsOfPowers(const Method& method);

} // namespace solverscope
