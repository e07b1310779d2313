#include "solvers/methods/smoothers/spectral_bound.h"

#include "solvers/platform/monitor.h"

#include <algorithm>
#include <numeric>

namespace solverscope {

double boundOnJacobiSpectrum(const Operator& a, const Vector& inverseDiagonal)
{
    Vector y(a.size());
    parallelFor(a.size(), a.nonZeros(), [&, &sparse = a.sparse()](Index i) {
        const std::span<const double> row = rowOf(sparse, i).values;
        y[i] = std::abs(inverseDiagonal[i]) *
               std::accumulate(row.begin(), row.end(), 0.0,
                               [](double sum, double value) { return sum + std::abs(value); });
    });
    const double gershgorin = y.maxCoeff();

    constexpr int powerSteps = 20;
    Vector x = randomVector(a.size(), 1);
    constexpr double safety = 1.1;
    // After a step from a unit vector, this is the estimate. Once that has reached Gershgorin's bound, the
    // bound is the answer.
    double length = safeNorm(x);
    for (int k = 0; k < powerSteps && (k == 0 || safety * length < gershgorin); ++k) {
        checkpoint();
        a.apply(x, y);
        const double scale = length > 0 ? 1 / length : 0;
        const double squares = parallelSum(x.size(), [&](Index first, Index count) {
            const auto piece = Eigen::seqN(first, count);
            x(piece) = scale * inverseDiagonal(piece).cwiseProduct(y(piece));
            return x(piece).squaredNorm();
        });
        length = std::sqrt(squares);
        countFlops(4 * a.size());
    }
    return std::clamp(safety * length, 1.0, std::max(gershgorin, 1.0));
}

} // namespace solverscope
