#pragma once

#include "solvers/core/problem.h"
#include "solvers/experiment/history.h"

namespace solverscope {

/// A small residual does not make x right: rows of very different size hide each other's residuals, and an
/// ill-conditioned matrix hides the error. For a run that has met `tolerance`, relative to ‖b‖ or else to its
/// first residual, this judges the row-scaled residual and, where it is known, the error, and notes
/// `false-convergence` if x is wrong.
void checkAnswer(const Problem& problem, const Vector& x, double tolerance, History& history);

/// Whether a direct solve differs from x by more than that share, or is itself as uncertain. False if it is
/// too slow.
[[nodiscard]] bool mayBeWrongBy(double share, const Problem& problem, const Vector& x);

/// ‖r‖ / ‖|A| |x| + |b|‖ for that norm of the residual of x, if it is at the level of rounding: merely
/// evaluating b − A x makes an error of about ε (|A| |x| + |b|).
[[nodiscard]] std::optional<double> backwardErrorOfRounding(const Problem& problem, const Vector& x,
                                                            double residual, bool isOnScaledRows = false);

} // namespace solverscope
