#pragma once

#include "workbench/doctor/examination.h"

namespace solverscope {

// What people get wrong in their own code. The mending is theirs to do, so these findings have no fix.

/// Whether B is linear, symmetric and definite where the iteration assumes so, and whether the smoothers keep
/// a solution.
[[nodiscard]] std::vector<Diagnosis> checkGuestMethod(const Examination& examination, bool isInTrouble);
/// Whether R, P and the coarse matrices go together.
[[nodiscard]] std::vector<Diagnosis> checkGuestLevels(const Examination& examination, bool isInTrouble);
/// Whether the residual that it reports is the true one.
[[nodiscard]] std::vector<Diagnosis> checkGuestResidual(const Examination& examination, bool isInTrouble);

} // namespace solverscope
