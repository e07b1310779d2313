#include "solvers/analysis/lanczos_extremes.h"

#include "solvers/linalg/symmetric_eigen.h"
#include "solvers/platform/monitor.h"

#include <cmath>
#include <utility>

namespace solverscope {

Extremes extremesByLanczos(const std::function<void(Vector&)>& apply, Index size, Index mostSteps,
                           bool needsBoth)
{
    Tridiagonal t;
    Vector earlier = Vector::Zero(size);
    // The constant helps to find a smooth eigenvector.
    Vector v = (randomVector(size, 4099).array() + 0.3).matrix().normalized();
    Extremes found;
    for (Index nextLook = 6;;) {
        checkpoint();
        Vector w = v;
        apply(w);
        const double before = t.size() == 0 ? 0 : t.beside.back();
        w -= before * earlier;
        const double alpha = t.diagonal.emplace_back(w.dot(v));
        w -= alpha * v;
        const double beta = t.beside.emplace_back(safeNorm(w));
        if (!std::isfinite(beta)) {
            return {NAN, NAN};
        }
        const bool isExhausted = beta <= 1e-14 * (std::abs(alpha) + before);
        if (isExhausted || t.size() >= std::min(nextLook, mostSteps)) {
            const Vector values = t.eigenOf(t.size(), false).values;
            const auto hasSettled = [&](double now, double then) {
                return isExhausted || std::abs(now - then) <= 1e-4 * std::abs(now);
            };
            found = {values.minCoeff(), values.maxCoeff(), hasSettled(values.minCoeff(), found.least),
                     hasSettled(values.maxCoeff(), found.greatest)};
            const bool hasOuter =
                found.greatest > -found.least ? found.hasGreatestSettled : found.hasLeastSettled;
            if (t.size() >= mostSteps ||
                (needsBoth ? found.hasLeastSettled && found.hasGreatestSettled : hasOuter)) {
                return found;
            }
            nextLook = std::min(mostSteps, nextLook * 3 / 2);
            nextLook = nextLook * 5 / 4 > mostSteps ? mostSteps : nextLook;
        }
        earlier = std::exchange(v, w / beta);
    }
}

} // namespace solverscope
