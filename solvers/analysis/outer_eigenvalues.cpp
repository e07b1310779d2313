#include "solvers/analysis/outer_eigenvalues.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"

// GCC 12 wrongly sees a use after free where it inlines Eigen's resize into Spectra.
#pragma GCC diagnostic push
#if !defined(__clang__)
#pragma GCC diagnostic ignored "-Wuse-after-free"
#endif
#include <Spectra/GenEigsSolver.h>
#pragma GCC diagnostic pop

#include <algorithm>

namespace solverscope {
namespace {

/// E as Spectra wants it, with a hook after each application.
struct ArnoldiOperator {
    using Scalar = double;

    const Method* method;
    Vector zero;
    std::function<void()> afterApplication = {};

    [[nodiscard]] Index rows() const { return zero.size(); }
    [[nodiscard]] Index cols() const { return zero.size(); }

    void step(Vector& x) const
    {
        checkpoint();
        method->step(zero, x);
        method->matrix().nullSpace().right.removeFrom(x);
        if (!std::isfinite(x.squaredNorm())) {
            throw std::overflow_error("the iteration matrix overflows");
        }
    }

    void perform_op(const double* input, double* output) const // NOLINT(readability-identifier-naming)
    {
        Vector x = Eigen::Map<const Vector>(input, rows());
        step(x);
        std::ranges::copy(x, output);
        afterApplication();
    }
};

class Arnoldi : public Spectra::GenEigsSolver<ArnoldiOperator> {
public:
    using GenEigsSolver::GenEigsSolver;

    /// Zero before the first restart.
    [[nodiscard]] double largestRitzMagnitude() const { return m_ritz_val.cwiseAbs().maxCoeff(); }
};

struct Effort {
    Index wanted;
    Index basis;
    Index restarts;
    double tolerance;
};

Effort effortFor(Index unknowns)
{
    if (unknowns <= 20'000) {
        return {16, 48, 60, 1e-6};
    }
    return unknowns <= 300'000 ? Effort{8, 32, 30, 1e-4} : Effort{4, 20, 10, 1e-4};
}

Eigenvalues foundSoFar(const Arnoldi& arnoldi, Eigenvalues result)
{
    const Eigen::VectorXcd converged = arnoldi.eigenvalues();
    result.values.assign(converged.begin(), converged.end());
    // The cut after the wanted number can fall inside a conjugate pair.
    for (const Complex value : converged) {
        if (std::ranges::find(result.values, std::conj(value)) == result.values.end()) {
            result.values.push_back(std::conj(value));
        }
    }
    std::ranges::stable_sort(result.values, std::greater(), [](Complex value) { return std::abs(value); });
    result.radius = arnoldi.largestRitzMagnitude();
    result.radiusIsConverged =
        !result.values.empty() && std::abs(result.values[0]) >= result.radius * (1 - 1e-12);
    return result;
}

void runArnoldi(ArnoldiOperator& e, const Vector& start, const Effort& effort, Eigenvalues& result,
                const std::function<void(const Eigenvalues&)>& onProgress)
{
    Arnoldi arnoldi(e, effort.wanted, effort.basis);
    Index restartsSeen = 0;
    double lastRadius = 0;
    // Spectra has no callback, but its Ritz values can be read between the applications that follow a
    // restart.
    e.afterApplication = [&] {
        if (const double radius = arnoldi.largestRitzMagnitude(); radius != lastRadius && onProgress) {
            lastRadius = radius;
            checkpoint(static_cast<double>(++restartsSeen) / static_cast<double>(effort.restarts));
            onProgress(foundSoFar(arnoldi, result));
        }
    };
    arnoldi.init(start.data());
    arnoldi.compute(Spectra::SortRule::LargestMagn, effort.restarts, effort.tolerance);
    result = foundSoFar(arnoldi, result);
}

} // namespace

Eigenvalues outerEigenvalues(const Method& method, const std::function<void(const Eigenvalues&)>& onProgress)
{
    const Index n = method.matrix().size();
    const Effort effort = effortFor(n);
    Eigenvalues result{.tolerance = effort.tolerance};
    result.nullSpace.assign(method.matrix().nullSpace().right.dimension(), 1.0);
    ArnoldiOperator e{&method, Vector::Zero(n)};
    try {
        requireMemory(4.0 * sizeof(double) * static_cast<double>(effort.basis * n), "", "the Arnoldi basis");
        const Vector start = randomVector(n, 1);
        Vector image = start;
        e.step(image);
        if (image.norm() <= 1e-10 * start.norm()) {
            // B is the inverse up to rounding, and rounding errors have no eigenvalues to converge to.
            result.values = {0.0};
            result.radius = 0;
            result.radiusIsConverged = true;
        } else {
            runArnoldi(e, start, effort, result, onProgress);
        }
    } catch (const Cancelled&) {
        throw;
    } catch (const std::exception& error) {
        result.obstacle = std::string("The outer eigenvalues cannot be computed: ") + error.what() + ".";
    }
    result.isFinished = true;
    return result;
}

std::optional<Mode> outerModeNear(const Method& method, Complex target)
{
    const Index n = method.matrix().size();
    const Effort effort = effortFor(n);
    ArnoldiOperator e{&method, Vector::Zero(n), [] {}};
    Arnoldi arnoldi(e, effort.wanted, effort.basis);
    arnoldi.init(randomVector(n, 1).data());
    arnoldi.compute(Spectra::SortRule::LargestMagn, effort.restarts, effort.tolerance);
    const Eigen::VectorXcd values = arnoldi.eigenvalues();
    if (values.size() == 0) {
        return std::nullopt;
    }
    Index nearest = 0;
    (values.array() - target).abs2().min((values.array() - std::conj(target)).abs2()).minCoeff(&nearest);
    return Mode{values[nearest], arnoldi.eigenvectors(nearest + 1).col(nearest)};
}

} // namespace solverscope
