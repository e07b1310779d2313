#pragma once

#include "solvers/core/method.h"
#include "solvers/methods/factorizations/ilut.h"

namespace solverscope {

/// The block ILUT of Tielen, Möller and Vuik (2020) for an arrowhead matrix: ILUT on each patch's own block,
/// in parallel; the borders B and C by triangular solves without dropping; ILUT on S = A_ΓΓ − Σ B C.
/// `patchEnds` says where each patch's unknowns end; the rest are Γ. `ordering` applies within each block.
[[nodiscard]] MethodPtr blockIlut(const OperatorPtr& a, const std::vector<Index>& patchEnds,
                                  const DropRule& rule, const std::string& ordering);

/// Plain ILUT, by the same arguments.
[[nodiscard]] MethodPtr globalIlut(const OperatorPtr& a, const DropRule& rule, const std::string& ordering);

} // namespace solverscope
