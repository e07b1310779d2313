#pragma once

#include <vector>

namespace solverscope {

struct QuadraturePoint {
    double position;
    double weight;
};

/// Gauss-Legendre on [0, 1], exact for polynomials of degree below 2 · points.
[[nodiscard]] std::vector<QuadraturePoint> gaussRule(int points);

} // namespace solverscope
