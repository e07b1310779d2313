#pragma once

#include "solvers/core/symbol.h"

// Factorisations of a constant stencil on an infinite grid, for local Fourier analysis.
namespace solverscope {

/// One row of L and of U. `upper` includes the pivot and `lower` leaves out the unit diagonal.
struct FactorRow {
    StencilRow lower;
    StencilRow upper;
};

/// Computes a row from the row that all earlier nodes are assumed to share.
using RowRecurrence = std::function<FactorRow(const FactorRow&)>;

/// 1 − Â/(L̂Û) at the fixed point that the recurrence reaches from a diagonal U.
[[nodiscard]] Symbol symbolAtFixedPoint(const StencilRow& stencil, const RowRecurrence& recurrence);

/// Elimination restricted to the offsets of `pattern`; see `factorOnPattern`.
[[nodiscard]] RowRecurrence eliminationOn(const StencilRow& stencil, std::vector<Node> pattern,
                                          bool modified);

} // namespace solverscope
