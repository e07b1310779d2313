#include "solvers/linalg/quadrature.h"

#include <cmath>
#include <numbers>

namespace solverscope {

std::vector<QuadraturePoint> gaussRule(int points)
{
    const auto n = static_cast<unsigned>(points);
    const auto slope = [&](double x) {
        return points * (x * std::legendre(n, x) - std::legendre(n - 1, x)) / (x * x - 1);
    };
    std::vector<QuadraturePoint> rule;
    for (int k = 0; k < points; ++k) {
        double x = -std::cos(std::numbers::pi * (k + 0.75) / (points + 0.5));
        for (int newtonStep = 0; newtonStep < 8; ++newtonStep) {
            x -= std::legendre(n, x) / slope(x);
        }
        rule.push_back({(1 + x) / 2, 1 / ((1 - x * x) * slope(x) * slope(x))});
    }
    return rule;
}

} // namespace solverscope
