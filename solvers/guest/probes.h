#pragma once

#include "solvers/core/method.h"

namespace solverscope {

// What a few random vectors show of a map whose code is not known.

using VectorMap = std::function<Vector(const Vector&)>;

/// A defect below this may be rounding, even in single precision.
inline constexpr double negligibleDefect = 2e-6;

/// r ↦ B r; with `isReversed`, by the step with which a cycle post-smooths in reverse.
[[nodiscard]] VectorMap mapOf(const Method& method, bool isReversed = false);

/// ‖B(u + 2v) − Bu − 2Bv‖, relative to the size of those terms.
[[nodiscard]] double nonlinearityOf(const VectorMap& b, Index size);
/// By what share the results differ if it is applied twice to one random vector.
[[nodiscard]] double changeOnRepeating(const VectorMap& b, Index size);
/// About ‖C − Bᵀ‖ / ‖B‖ in the Frobenius norm, by u·Bv − v·Cu.
[[nodiscard]] double distanceFromTranspose(const VectorMap& b, const VectorMap& c, Index size);
/// ‖R − c Pᵀ‖ / ‖R‖ for the best c.
[[nodiscard]] double distanceFromTranspose(const SparseMatrix& p, const SparseMatrix& r);

} // namespace solverscope
