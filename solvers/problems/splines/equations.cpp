#include "solvers/problems/splines/equations.h"

#include <cmath>
#include <numbers>

namespace solverscope {
namespace {

using Eigen::Vector2d;
using std::numbers::pi;

SplineEquation sinePoisson(double frequency)
{
    const auto solution = [frequency](const Vector2d& p) {
        return std::sin(frequency * p.x()) * std::sin(frequency * p.y());
    };
    return {{.diffusion = Eigen::Matrix2d::Identity(),
             .source = [=](const Vector2d& p) { return 2 * frequency * frequency * solution(p); }},
            solution};
}

SplineEquation annulusPoisson()
{
    const auto source = [](const Vector2d& p) {
        const double xx = p.x() * p.x();
        const double yy = p.y() * p.y();
        return 2 * p.x() * (xx * xx + 22 * xx * yy + 21 * yy * yy - 5 * xx - 45 * yy + 4);
    };
    return {{.diffusion = Eigen::Matrix2d::Identity(), .source = source}, [](const Vector2d& p) {
                return -(p.squaredNorm() - 1) * (p.squaredNorm() - 4) * p.x() * p.y() * p.y();
            }};
}

SplineEquation convectionDiffusionReaction()
{
    const auto source = [](const Vector2d& p) {
        const double sx = std::sin(pi * p.x());
        const double cx = std::cos(pi * p.x());
        const double sy = std::sin(pi * p.y());
        const double cy = std::cos(pi * p.y());
        return (2.1 * pi * pi + 0.3) * sx * sy + 1.1 * pi * pi * cx * cy + 0.4 * pi * cx * sy -
               0.2 * pi * sx * cy;
    };
    return {{Eigen::Matrix2d{{1.2, -0.7}, {-0.4, 0.9}}, {0.4, -0.2}, 0.3, source}, sinePoisson(pi).solution};
}

} // namespace

SplineEquation equationNamed(const std::string& name)
{
    if (name == "annulus") {
        return annulusPoisson();
    }
    return name == "convection" ? convectionDiffusionReaction() : sinePoisson(name == "sine" ? pi : 5 * pi);
}

} // namespace solverscope
