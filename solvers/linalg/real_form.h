#pragma once

#include "solvers/linalg/algebra.h"

// A complex system as a real one: each unknown becomes the pair (re, im), and a + ib the block [a −b; b a].
namespace solverscope {

/// `imaginary` is null, or has the pattern of `real`. Imaginary parts of zero are not stored.
[[nodiscard]] SparseMatrix realFormOf(const SparseMatrix& real, const SparseMatrix* imaginary);
[[nodiscard]] Vector realFormOf(const Eigen::VectorXcd& z);
[[nodiscard]] Eigen::VectorXcd complexFormOf(const Vector& x);
/// The real and the imaginary parts, with one pattern.
[[nodiscard]] std::pair<SparsePtr, SparsePtr> complexPartsOf(const SparseMatrix& realForm);
/// J x, which is i times the complex vector.
[[nodiscard]] Vector timesImaginaryUnit(const Vector& x);

} // namespace solverscope
