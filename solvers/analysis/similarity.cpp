#include "solvers/analysis/similarity.h"

#include "solvers/platform/monitor.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

namespace solverscope {
namespace {

/// The power iteration, with its iterate held near the top of the range of doubles, so that the smallest
/// components have the most room.
class PowerIteration {
public:
    explicit PowerIteration(const Method& method)
        : m_method(&method), m_zero(Vector::Zero(method.matrix().size())),
          m_top(std::ldexp(1.0, 850 - std::max(0, std::ilogb(method.matrix().typicalEntry())))),
          m_floor(std::ldexp(1.0, -900 - std::min(0, std::ilogb(method.matrix().typicalEntry())))),
          m_x(m_top * randomVector(m_zero.size(), 1'234'577))
    {
    }

    /// Takes the steps and returns their mean factor. `sizes` receives the largest magnitude of each
    /// component over the last few.
    double advance(int steps, Vector& sizes)
    {
        constexpr int lastFew = 32;
        double logarithms = 0;
        sizes.setConstant(m_x.size(), m_floor);
        for (int step = 0; step < steps; ++step) {
            checkpoint();
            stepInScales(*m_method, {}, m_zero, m_x, true);
            const double factor = m_x.lpNorm<Eigen::Infinity>() / m_top;
            if (!(factor > 0) || !m_x.allFinite()) {
                sizes.setOnes();
                return factor == 0 ? 0 : NAN;
            }
            logarithms += std::log(factor);
            // Subnormal numbers would make the steps crawl.
            m_x = (m_x.array().abs() < factor * m_floor).select(0, m_x / factor);
            if (step >= steps - lastFew) {
                sizes = sizes.cwiseMax(m_x.cwiseAbs());
            }
        }
        return std::exp(logarithms / steps);
    }

    /// An eigenvector vanishes on its nodal lines, where D⁻¹ E D would get huge entries. So each scale is
    /// raised to what E brings to its place.
    [[nodiscard]] Vector scalesFrom(Vector sizes, double growth) const
    {
        for (std::uint32_t draw = 1; draw <= 3; ++draw) {
            Vector image = sizes.cwiseProduct(randomVector(sizes.size(), 7919 * draw));
            m_method->step(m_zero, image);
            if (image.allFinite()) {
                sizes = sizes.cwiseMax(image.cwiseAbs() / (8 * std::fmax(1, growth)));
            }
        }
        return sizes.unaryExpr([](double size) { return std::ldexp(1.0, std::ilogb(size)); });
    }

private:
    const Method* m_method;
    Vector m_zero;
    double m_top;
    double m_floor;
    Vector m_x;
};

double decadesSpannedBy(const Eigen::ArrayXd& logarithms)
{
    return (logarithms.maxCoeff() - logarithms.minCoeff()) / std::numbers::ln10;
}

} // namespace

bool Similarity::isWide() const
{
    constexpr double harmlessDecades = 6;
    return decadesSpannedBy(scales.array().log()) > harmlessDecades;
}

bool Similarity::admits(double radius) const
{
    return std::abs(radius - growth) <= std::max(10.0 / steps, 2e-3) * radius;
}

Similarity similarityFor(const Method& method)
{
    constexpr double settledDecades = 1.5;
    constexpr Index entriesToVisit = 400'000'000;
    const Index mostSteps =
        std::clamp<Index>(entriesToVisit / std::max<Index>(method.matrix().nonZeros(), 1), 128, 8192);
    PowerIteration power(method);
    Similarity result{.scales = {}, .earlierScales = {}, .steps = 64};
    result.growth = power.advance(result.steps, result.scales);
    for (bool isSettled = false; !isSettled && result.growth > 0 && Index{2} * result.steps <= mostSteps;
         result.steps *= 2) {
        result.earlierScales.swap(result.scales);
        result.growth = power.advance(result.steps, result.scales);
        isSettled = decadesSpannedBy(result.scales.array().log() - result.earlierScales.array().log()) <
                    settledDecades;
    }
    result.scales = power.scalesFrom(result.scales, result.growth);
    result.earlierScales = result.earlierScales.size() == 0
                               ? result.scales
                               : power.scalesFrom(result.earlierScales, result.growth);
    return result;
}

void stepInScales(const Method& method, const Vector& scales, const Vector& zero, Vector& x,
                  bool removesNullSpace)
{
    if (scales.size() > 0) {
        x.array() *= scales.array();
    }
    method.step(zero, x);
    if (removesNullSpace) {
        method.matrix().nullSpace().right.removeFrom(x);
    }
    if (scales.size() > 0) {
        x.array() /= scales.array();
    }
}

} // namespace solverscope
