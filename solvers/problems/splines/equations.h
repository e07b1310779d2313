#pragma once

#include "solvers/problems/splines/patch_integrals.h"

namespace solverscope {

/// −∇·(D ∇u) + v·∇u + R u = f, with the exact solution as the boundary values.
struct SplineEquation {
    Integrand integrand;
    std::function<double(const Eigen::Vector2d&)> solution;
};

/// "sine", "fast-sine", "annulus" or "convection": the problems of Tielen, Möller and Vuik, "(Block) ILUT
/// smoothers for p-multigrid methods in Isogeometric Analysis" (2020).
[[nodiscard]] SplineEquation equationNamed(const std::string& name);

} // namespace solverscope
