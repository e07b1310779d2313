#pragma once

#include "solvers/linalg/stencil.h"

namespace solverscope {

/// −(a u_xx + 2m u_xy + d u_yy) + b₁ u_x + b₂ u_y
struct ConstantCoefficients {
    double a;
    double m;
    double d;
    double b1 = 0;
    double b2 = 0;
};

/// The 7-point stiffness matrix of linear elements on cells that are cut along their NW-SE diagonal, as in
/// Hemker, "On the comparison of line-Gauss-Seidel and ILU relaxation in multigrid algorithms" (1982).
[[nodiscard]] Stencil linearElements(const Grid& grid, const ConstantCoefficients& coefficients);

} // namespace solverscope
