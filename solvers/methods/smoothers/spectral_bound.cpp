#include "solvers/methods/smoothers/spectral_bound.h"

#include "solvers/platform/monitor.h"

#include <algorithm>

namespace solverscope {

double boundOnJacobiSpectrum(const Operator& a, const Vector& inverseDiagonal)
{
    const Vector rowSums = a.sparse().cwiseAbs() * Vector::Ones(a.size());
    const double gershgorin = rowSums.cwiseProduct(inverseDiagonal.cwiseAbs()).maxCoeff();

    constexpr int powerSteps = 20;
    Vector x = randomVector(a.size(), 1);
    Vector y(a.size());
    constexpr double safety = 1.1;
    double estimate = 0;
    // Once the estimate has reached Gershgorin's bound, that is the answer.
    for (int k = 0; k < powerSteps && safety * estimate < gershgorin; ++k) {
        checkpoint();
        x.normalize();
        a.apply(x, y);
        x = inverseDiagonal.cwiseProduct(y);
        estimate = x.norm();
        countFlops(4 * a.size());
    }
    return std::clamp(safety * estimate, 1.0, std::max(gershgorin, 1.0));
}

} // namespace solverscope
