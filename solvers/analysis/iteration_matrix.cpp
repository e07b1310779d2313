#include "solvers/analysis/iteration_matrix.h"

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/analysis/outer_eigenvalues.h"
#include "solvers/platform/monitor.h"

#include <algorithm>

namespace solverscope {
namespace {

Eigenvalues allEigenvalues(const Method& method)
{
    Eigenvalues result{.values = eigenvaluesOf(iterationMatrix(method)), .isFinished = true};
    checkpoint();
    std::vector<Complex>& values = result.values;
    if (values.empty()) {
        result.obstacle = "The iteration matrix overflows, so it has no eigenvalues to show.";
        return result;
    }

    const auto distanceFromOne = [](Complex value) { return std::abs(value - 1.0); };
    std::ranges::sort(values, {}, distanceFromOne);
    const Index nearOne =
        std::ranges::count_if(values, [&](Complex value) { return distanceFromOne(value) < 1e-7; });
    const bool areAllKnown = nearOne == method.matrix().nullSpace().right.dimension();
    if (nearOne > 0) {
        const Index nullity = areAllKnown ? nearOne : std::min(nearOne, nullityOf(method.matrix().sparse()));
        result.nullSpace.assign(values.begin(), values.begin() + nullity);
        values.erase(values.begin(), values.begin() + nullity);
    }

    std::ranges::sort(values, std::greater(),
                      [](Complex value) { return std::tuple(std::abs(value), value.real(), value.imag()); });
    result.radius = values.empty() ? 0 : std::abs(values.front());
    result.radiusIsConverged = true;
    return result;
}

} // namespace

DenseMatrix iterationMatrix(const Method& method)
{
    const Index n = method.matrix().size();
    const Vector zero = Vector::Zero(n);
    DenseMatrix e(n, n);
    Vector column(n);
    for (Index j = 0; j < n; ++j) {
        checkpoint();
        column = Vector::Unit(n, j);
        method.step(zero, column);
        e.col(j) = column;
    }
    return e;
}

Eigenvalues eigenvaluesOf(const Method& method, const std::function<void(const Eigenvalues&)>& onProgress)
{
    if (!method.isLinear()) {
        return {.isFinished = true, .obstacle = "This method is nonlinear, so it has no iteration matrix."};
    }
    return method.matrix().size() <= largestDenseSpectrum ? allEigenvalues(method)
                                                          : outerEigenvalues(method, onProgress);
}

} // namespace solverscope
