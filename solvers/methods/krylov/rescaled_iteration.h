#pragma once

#include "solvers/methods/krylov/iteration.h"

namespace solverscope {

/// Builds the iteration of `kind`. Inner products square the units of A and b, so where those are extreme the
/// recurrence runs on a system in units near 1. The factors are powers of 2, so the iterates are the same.
///
/// `onScaledRows` makes it work on the residual with each row divided by its size, unless it needs the
/// symmetry of A.
[[nodiscard]] IterationPtr startIteration(const KrylovKind& kind, const Settings& settings,
                                          const Method& method, const Vector& b, Vector start,
                                          bool onScaledRows = false);

} // namespace solverscope
