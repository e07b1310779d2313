#pragma once

#include "solvers/core/method.h"
#include "solvers/methods/factorizations/ilut.h"

namespace solverscope {

/// The block ILUT of Tielen, Möller and Vuik (2020) for an arrowhead matrix: ILUT on each patch's own block,
/// in parallel; the borders B and C by triangular solves without dropping; ILUT on S = A_ΓΓ − Σ B C.
/// The patches are those of the matrix's domain, and the shared unknowns are Γ. `ordering` applies within
/// each block.
[[nodiscard]] MethodPtr blockIlut(const OperatorPtr& a, const DropRule& rule, const std::string& ordering);

/// ILUT of the whole matrix.
[[nodiscard]] MethodPtr globalIlut(const OperatorPtr& a, const DropRule& rule, const std::string& ordering);

} // namespace solverscope
