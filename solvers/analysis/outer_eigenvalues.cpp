#include "solvers/analysis/outer_eigenvalues.h"

#include "solvers/analysis/similarity.h"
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

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// D⁻¹ E D as Spectra wants it, with a hook after each application.
struct ArnoldiOperator {
    using Scalar = double;

    const Method* method;
    Vector zero;
    Vector scales = {};
    std::function<void()> afterApplication = {};

    [[nodiscard]] Index rows() const { return zero.size(); }
    [[nodiscard]] Index cols() const { return zero.size(); }

    void step(Vector& x) const
    {
        checkpoint();
        stepInScales(*method, scales, zero, x, true);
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

/// An eigenvector v of the real form belongs to the complex matrix if J v = i v, and to its conjugate if J v
/// = −i v.
std::vector<Complex> ownEigenvalues(const Arnoldi& arnoldi, const Vector& scales)
{
    const Eigen::VectorXcd values = arnoldi.eigenvalues();
    const Eigen::MatrixXcd vectors = arnoldi.eigenvectors();
    std::vector<Complex> own;
    for (Index k = 0; k < values.size(); ++k) {
        const Eigen::VectorXcd v =
            scales.size() > 0 ? Eigen::VectorXcd(vectors.col(k).cwiseProduct(scales / scales.maxCoeff()))
                              : Eigen::VectorXcd(vectors.col(k));
        const auto pairs = v.reshaped(2, v.size() / 2);
        for (const double sign : {1, -1}) {
            const Complex value = sign > 0 ? values[k] : std::conj(values[k]);
            if ((pairs.row(0) + Complex(0, sign) * pairs.row(1)).norm() > 1e-2 * v.norm() &&
                std::ranges::count(own, value) == 0) {
                own.push_back(value);
            }
        }
    }
    return own;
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
    if (result.form == Eigenvalues::Form::Unfolded) {
        result.values = ownEigenvalues(arnoldi, result.scales);
    }
    std::ranges::stable_sort(result.values, std::greater(), [](Complex value) { return std::abs(value); });
    result.radius = arnoldi.largestRitzMagnitude();
    result.isMoved.assign(result.values.size(), false);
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

/// Such as a coarse correction alone. Its Krylov space ends after two vectors, which Spectra does not
/// survive.
bool isProjection(const ArnoldiOperator& e)
{
    const Vector start = randomVector(e.rows(), 1);
    Vector once = start;
    e.step(once);
    Vector twice = once;
    e.step(twice);
    return (once - start).norm() > 1e-3 * start.norm() && (twice - once).norm() < 1e-9 * once.norm();
}

Eigenvalues ofProjection(Eigenvalues result)
{
    result.values = {1.0, 0.0};
    result.radius = 1;
    result.isMoved = {false, false};
    result.standing = Standing::exact();
    return result;
}

/// Marks the values of `found` that `other` should have found too, and has not.
void markUnconfirmed(Eigenvalues& found, const Eigenvalues& other)
{
    const double visible = visibleShareOfRadius * found.radius;
    for (std::size_t k = 0; k < found.values.size(); ++k) {
        const Complex value = found.values[k];
        found.isMoved[k] = std::abs(value) > std::abs(other.values.back()) + visible &&
                           std::ranges::none_of(
                               other.values, [&](Complex twin) { return std::abs(twin - value) <= visible; });
    }
}

/// A small residual proves nothing about an eigenvalue of a non-normal matrix. So the radius is exact only if
/// another run, from another start and under other scales, finds it again.
Eigenvalues confirmed(const Method& method, const Effort& effort, const Eigenvalues& plain)
{
    const Similarity similarity = similarityFor(method);
    std::vector<Eigenvalues> attempts = {plain};
    for (std::uint32_t k = 1; k <= 2 && (attempts.back().hasOutermost() || (k == 1 && similarity.isWide()));
         ++k) {
        Eigenvalues next = plain;
        next.scales = k == 1 ? similarity.scales : similarity.earlierScales;
        next.unscaledRadius = plain.radius;
        ArnoldiOperator e{&method, Vector::Zero(next.scales.size()), next.scales};
        runArnoldi(e, randomVector(e.rows(), 104'729 * k), effort, next, {});
        for (Eigenvalues& earlier : attempts) {
            const bool isIndependent = earlier.scales.size() == 0 || similarity.admits(next.radius);
            if (isIndependent && earlier.hasOutermost() && next.hasOutermost() &&
                std::abs(earlier.radius - next.radius) <= toleranceForRadius(next.radius)) {
                markUnconfirmed(earlier, next);
                earlier.standing = Standing::exact();
                return earlier;
            }
        }
        attempts.push_back(std::move(next));
    }

    const auto likely = std::ranges::find_if(attempts.rbegin(), attempts.rend(), [&](const Eigenvalues& one) {
        return similarity.admits(one.radius);
    });
    if (likely != attempts.rend() || !(similarity.growth > 0)) {
        Eigenvalues result = likely != attempts.rend() ? *likely : attempts.back();
        result.unscaledRadius = similarity.admits(plain.radius) ? NAN : result.unscaledRadius;
        result.standing =
            Standing::estimate(result.hasOutermost() ? "The spectral radius is an estimate: a second run of "
                                                       "Arnoldi's method has not confirmed all its digits."
                                                     : "The spectral radius is an estimate: Arnoldi's method "
                                                       "has not converged within its limit of work.");
        return result;
    }
    Eigenvalues result = attempts.back();
    result.radius = similarity.growth;
    result.isMoved.assign(result.values.size(), true);
    result.standing = Standing::estimate(
        fmt::format("The spectral radius is an estimate, from the mean growth of an error over {} steps: "
                    "Arnoldi's method finds no eigenvalue that agrees with it.",
                    similarity.steps / 2));
    return result;
}

} // namespace

Eigenvalues outerEigenvalues(const Method& method, const std::function<void(const Eigenvalues&)>& onProgress)
{
    const Index n = method.matrix().size();
    const Effort effort = effortFor(n);
    Eigenvalues result{.tolerance = effort.tolerance, .form = formOfSpectrum(method)};
    result.nullSpace.assign(method.matrix().nullSpace().right.dimension(), 1.0);
    ArnoldiOperator e{&method, Vector::Zero(n)};
    try {
        requireMemory(4.0 * sizeof(double) * static_cast<double>(effort.basis * n), "", "the Arnoldi basis");
        const Vector start = randomVector(n, 1);
        Vector image = start;
        e.step(image);
        if (image.norm() <= negligibleRadius * start.norm()) {
            // B is the inverse up to rounding, and rounding errors have no eigenvalues to converge to.
            result.values = {0.0};
            result.radius = 0;
            result.isMoved = {false};
            result.standing = Standing::exact();
        } else if (isProjection(e)) {
            result = ofProjection(result);
        } else {
            runArnoldi(e, start, effort, result, onProgress);
            if (onProgress) {
                onProgress(result);
            }
            result = confirmed(method, effort, result);
        }
    } catch (const Cancelled&) {
        throw;
    } catch (const std::overflow_error&) {
        result = Eigenvalues::ofOverflow();
    } catch (const std::exception& error) {
        result =
            Eigenvalues::none(std::string("The outer eigenvalues cannot be computed: ") + error.what() + ".");
    }
    result.isFinished = true;
    return result;
}

Eigenvalues glimpseOfEigenvalues(const Method& method)
{
    constexpr Effort effort{10, 32, 5, 1e-2};
    Eigenvalues result{
        .standing = Standing::estimate(""), .tolerance = effort.tolerance, .form = formOfSpectrum(method)};
    result.nullSpace.assign(method.matrix().nullSpace().right.dimension(), 1.0);
    ArnoldiOperator e{&method, Vector::Zero(method.matrix().size())};
    if (isProjection(e)) {
        return ofProjection(result);
    }
    runArnoldi(e, randomVector(e.rows(), 1), effort, result, {});
    return result;
}

std::optional<Mode> outerModeNear(const Method& method, const Vector& scales, Complex target)
{
    const Index n = method.matrix().size();
    const Effort effort = effortFor(n);
    ArnoldiOperator e{&method, Vector::Zero(n), scales, [] {}};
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
