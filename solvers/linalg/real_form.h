#pragma once

#include "solvers/linalg/algebra.h"

#include <optional>

// A complex system as a real one: each unknown becomes the pair (re, im), and a + ib the block [a −b; b a].
namespace solverscope {

/// `imaginary` is null, or has the pattern of `real`. Imaginary parts of zero are not stored.
[[nodiscard]] SparseMatrix realFormOf(const SparseMatrix& real, const SparseMatrix* imaginary);
[[nodiscard]] Vector realFormOf(const Eigen::VectorXcd& z);
[[nodiscard]] DenseMatrix denseRealFormOf(const Eigen::MatrixXcd& matrix);
/// Empty unless it is a real form, up to rounding.
[[nodiscard]] std::optional<Eigen::MatrixXcd> complexFormOf(const DenseMatrix& matrix);

/// A complex number is laid out as its two parts, so a vector in real form can be used as it is.
[[nodiscard]] inline Eigen::Map<const Eigen::VectorXcd> asComplex(const Vector& x)
{
    return {reinterpret_cast<const Complex*>(x.data()), x.size() / 2};
}
[[nodiscard]] inline Eigen::Map<Eigen::VectorXcd> asComplex(Vector& x)
{
    return {reinterpret_cast<Complex*>(x.data()), x.size() / 2};
}

/// The real and the imaginary parts, with one pattern.
[[nodiscard]] std::pair<SparsePtr, SparsePtr> complexPartsOf(const SparseMatrix& realForm);
/// J x, which is i times the complex vector.
[[nodiscard]] Vector timesImaginaryUnit(const Vector& x);

} // namespace solverscope
