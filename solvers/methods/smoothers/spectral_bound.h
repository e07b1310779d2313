#pragma once

#include "solvers/core/operator.h"

namespace solverscope {

/// An estimate from above of the spectral radius of D⁻¹A: Gershgorin's bound, or the power method's value
/// plus a tenth if that is smaller.
[[nodiscard]] double boundOnJacobiSpectrum(const Operator& a, const Vector& inverseDiagonal);

} // namespace solverscope
