#pragma once

#include "solvers/core/method.h"

namespace solverscope {

/// B = Q (Qᵀ A Q)⁻¹ Qᵀ, where the columns of Q are a wavelet's details on `grid`. `solverFor` supplies the
/// inner inverse. Each subspace needs this matrix of its own: sharing that of the smooth part diverges.
[[nodiscard]] MethodPtr detailCorrection(const OperatorPtr& a, const SparsePtr& details, const Grid& grid,
                                         const std::function<MethodPtr(const OperatorPtr&)>& solverFor);

} // namespace solverscope
