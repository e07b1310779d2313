#include "solvers/problems/linear_elements.h"

namespace solverscope {

Stencil linearElements(const Grid& grid, const ConstantCoefficients& coefficients)
{
    const auto [a, m, d, b1, b2] = coefficients;
    const double h = grid.axes[0].spacing();
    const double alongX = h * (2 * b1 + b2) / 6;
    const double alongY = h * (b1 + 2 * b2) / 6;
    const double alongDiagonal = h * (b1 - b2) / 6;
    return {grid, StencilRow{{{0, -1, 0}, -(d + m) - alongY},
                             {{1, -1, 0}, m + alongDiagonal},
                             {{-1, 0, 0}, -(a + m) - alongX},
                             {{0, 0, 0}, 2 * (a + d + m)},
                             {{1, 0, 0}, -(a + m) + alongX},
                             {{-1, 1, 0}, m - alongDiagonal},
                             {{0, 1, 0}, -(d + m) + alongY}}};
}

} // namespace solverscope
