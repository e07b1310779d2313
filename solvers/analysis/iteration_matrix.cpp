#include "solvers/analysis/iteration_matrix.h"

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/analysis/outer_eigenvalues.h"
#include "solvers/analysis/self_adjoint.h"
#include "solvers/analysis/similarity.h"
#include "solvers/analysis/structure.h"
#include "solvers/analysis/whole_spectrum.h"
#include "solvers/linalg/real_form.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// All eigenvalues under one choice of scales.
struct DenseAttempt {
    Eigenvalues eigenvalues;
    /// How far the true radius may lie from the computed one.
    double uncertainty = INFINITY;

    [[nodiscard]] bool isCertain() const
    {
        return uncertainty <= toleranceForRadius(eigenvalues.radius) ||
               eigenvalues.radius + uncertainty <= negligibleRadius;
    }
};

/// The first-order bound overshoots for a multiple eigenvalue, whose copies rounding spreads over a ring
/// about it. The distance to their neighbours tells the size of that ring.
double displacementOf(const ComputedEigenvalue& one, const std::vector<ComputedEigenvalue>& all)
{
    constexpr std::size_t neighbour = 4;
    if (all.size() <= neighbour || one.error < negligibleRadius) {
        return one.error;
    }
    std::vector<double> distances(all.size());
    std::ranges::transform(all, distances.begin(), [&](const ComputedEigenvalue& other) {
        return std::norm(other.value - one.value);
    });
    std::ranges::nth_element(distances, distances.begin() + neighbour);
    return std::fmin(one.error, 4 * std::sqrt(distances[neighbour]));
}

/// Takes the eigenvalues of the null space of A out of `all`.
std::vector<Complex> takeNullSpace(const Operator& a, std::vector<ComputedEigenvalue>& all)
{
    const auto distanceFromOne = [](const ComputedEigenvalue& one) { return std::abs(one.value - 1.0); };
    std::ranges::sort(all, {}, distanceFromOne);
    const Index nearOne = std::ranges::count_if(
        all, [&](const ComputedEigenvalue& one) { return distanceFromOne(one) < 1e-7; });
    const Subspace& known = a.nullSpace().right;
    // Dominance proves what the singular values can only suggest.
    const auto nullity = [&] {
        return isChainDominant(a.sparse(), known.anchors()) ? known.dimension() : nullityOf(a.sparse());
    };
    std::vector<Complex> taken(nearOne == 0 || nearOne == known.dimension() ? nearOne
                                                                            : std::min(nearOne, nullity()));
    std::transform(all.begin(), all.begin() + std::ssize(taken), taken.begin(),
                   [](const ComputedEigenvalue& one) { return one.value; });
    all.erase(all.begin(), all.begin() + std::ssize(taken));
    return taken;
}

/// Whether the eigenvalues of B A, as 1 − λ, are all so small that the rounding of 1 visibly moves them.
bool areLostBesideOne(const std::vector<Complex>& values)
{
    constexpr double roundingOfOne = 4 * std::numeric_limits<double>::epsilon();
    return !values.empty() && std::ranges::all_of(values, [](Complex value) {
        return visibleShareOfRadius * std::abs(1.0 - value) < roundingOfOne;
    });
}

/// Adds the eigenvalues, with what their errors say about them.
DenseAttempt judged(DenseAttempt attempt, std::vector<ComputedEigenvalue> all)
{
    Eigenvalues& found = attempt.eigenvalues;
    std::ranges::sort(all, std::greater(), [](const ComputedEigenvalue& one) {
        return std::tuple(std::abs(one.value), one.value.real(), one.value.imag());
    });
    found.radius = all.empty() ? 0 : std::abs(all.front().value);
    attempt.uncertainty = all.empty() || found.radius <= negligibleRadius ? 0 : all.front().error;
    for (const ComputedEigenvalue& one : all) {
        const double displacement = displacementOf(one, all);
        found.values.push_back(one.value);
        found.isMoved.push_back(displacement >
                                std::max(visibleShareOfRadius * found.radius, negligibleRadius));
        attempt.uncertainty =
            std::max(attempt.uncertainty, std::abs(one.value) + displacement - found.radius);
    }
    if (areLostBesideOne(found.values)) {
        found.isMoved.assign(all.size(), true);
    }
    return attempt;
}

DenseAttempt attemptDense(const Method& method, Vector scales)
{
    Eigenvalues::Form form = formOfSpectrum(method);
    if (form == Eigenvalues::Form::Unfolded && scales.size() > 0) {
        // Both parts of a complex number must have one scale.
        auto pairs = scales.reshaped(2, scales.size() / 2);
        pairs.row(0) = pairs.row(1) = pairs.colwise().maxCoeff().eval();
    }
    const DenseMatrix e = iterationMatrix(method, scales);
    const std::optional<Eigen::MatrixXcd> own =
        form == Eigenvalues::Form::Unfolded ? complexFormOf(e) : std::nullopt;
    form = form == Eigenvalues::Form::Unfolded && !own ? Eigenvalues::Form::Mirrored : form;
    std::vector<ComputedEigenvalue> all = own ? complexEigenvaluesWithErrors(*own) : eigenvaluesWithErrors(e);
    checkpoint();
    if (all.empty()) {
        return {Eigenvalues::ofOverflow()};
    }
    DenseAttempt attempt{{.nullSpace = takeNullSpace(method.matrix(), all),
                          .scales = scales,
                          .isFinished = true,
                          .form = form}};
    return judged(std::move(attempt), std::move(all));
}

/// Empty unless the iteration is self-adjoint, and that settles its radius.
std::optional<Eigenvalues> bySymmetry(const Method& method)
{
    std::vector<ComputedEigenvalue> all =
        method.matrix().isComplex() ? std::vector<ComputedEigenvalue>() : selfAdjointEigenvalues(method);
    // The general way decides whether an eigenvalue at 1 belongs to a null space.
    if (all.empty() || std::ranges::any_of(all, [](const ComputedEigenvalue& one) {
            return std::abs(one.value - 1.0) < 1e-7;
        })) {
        return std::nullopt;
    }
    const std::vector<Complex> ones(method.matrix().nullSpace().right.dimension(), 1.0);
    const DenseAttempt attempt =
        judged({{.nullSpace = ones, .standing = Standing::exact(), .isFinished = true}}, std::move(all));
    return attempt.isCertain() && attempt.eigenvalues.radius > negligibleRadius
               ? std::optional(attempt.eigenvalues)
               : std::nullopt;
}

/// E itself is tried first, and then two scalings. A radius is exact if its error bound says so, or if it
/// survives a change of scales.
Eigenvalues allEigenvalues(const Method& method, const std::function<void(const Eigenvalues&)>& onProgress)
{
    if (std::optional<Eigenvalues> found = bySymmetry(method)) {
        return *found;
    }
    std::vector<DenseAttempt> attempts = {attemptDense(method, {})};
    const double unscaledRadius = attempts.front().eigenvalues.radius;
    const auto concluded = [&](Eigenvalues found, Standing standing) {
        found.radius = found.radius <= negligibleRadius ? 0 : found.radius;
        found.unscaledRadius = unscaledRadius;
        found.standing = std::move(standing);
        if (found.radius > 0 && found.standing.isExact() && std::ranges::count(found.isMoved, false) == 0 &&
            !areLostBesideOne(found.values)) {
            found.standing = Standing::estimate(
                "The spectral radius is an estimate, and may be far too large: rounding has moved "
                "every eigenvalue, as it does those of a nilpotent matrix.");
        }
        if (const Index inferred =
                std::ssize(found.nullSpace) - method.matrix().nullSpace().right.dimension();
            inferred > 0 && found.radius < 1) {
            found.standing = Standing::estimate(
                fmt::format("The spectral radius leaves out {} at 1, since A is singular to working "
                            "precision. If A is only nearly singular, the radius is 1 to all digits.",
                            formatCount(inferred, "eigenvalue")));
        }
        return found;
    };
    if (!attempts.front().eigenvalues.standing.isAvailable()) {
        return attempts.front().eigenvalues;
    }
    if (attempts.front().isCertain()) {
        return concluded(attempts.front().eigenvalues, Standing::exact());
    }
    if (onProgress) {
        Eigenvalues provisional = attempts.front().eigenvalues;
        provisional.isFinished = false;
        onProgress(provisional);
    }

    const Similarity similarity = similarityFor(method);
    // The second scaling is jittered, so that its rounding errors differ even if the sizes had settled.
    const Vector jitter = randomVector(method.matrix().size(), 4099).array().exp();
    for (const Vector& scales : {similarity.scales, Vector(similarity.earlierScales.cwiseProduct(jitter))}) {
        const DenseAttempt next = attemptDense(method, scales);
        const double radius = next.eigenvalues.radius;
        const auto confirmed = std::ranges::find_if(attempts, [&](const DenseAttempt& earlier) {
            return std::abs(earlier.eigenvalues.radius - radius) <= toleranceForRadius(radius) / 10;
        });
        if (confirmed != attempts.end() || next.isCertain()) {
            return concluded(confirmed != attempts.end() ? confirmed->eigenvalues : next.eigenvalues,
                             Standing::exact());
        }
        attempts.push_back(next);
    }
    // Rounding spreads eigenvalues outwards, so the least radius is the best.
    const auto least = std::ranges::min_element(attempts, [](const DenseAttempt& a, const DenseAttempt& b) {
        return a.eigenvalues.radius < b.eigenvalues.radius;
    });
    return concluded(
        least->eigenvalues,
        Standing::estimate(
            "The spectral radius is an estimate, and probably too large: the outermost eigenvalues are so "
            "sensitive that rounding moves them under every scaling that was tried."));
}

} // namespace

std::vector<std::string> Eigenvalues::notes() const
{
    std::vector<std::string> notes;
    if (!standing.reason.empty()) {
        notes.push_back(standing.reason);
    }
    if (unscaledRadius > (1 + visibleShareOfRadius) * std::max(radius, negligibleRadius)) {
        notes.push_back(fmt::format("The iteration matrix is far from normal: without a change of scales, "
                                    "rounding alone moves its eigenvalues out to {}. So the error can stall "
                                    "or grow for many steps before it falls by ρ a step.",
                                    formatFactor(unscaledRadius)));
    }
    if (form == Form::Mirrored) {
        notes.emplace_back(
            "This method treats real and imaginary parts differently, so it has no complex iteration matrix. "
            "The eigenvalues are those of the real form, each with its mirror image.");
    }
    if (isComplete() && areLostBesideOne(values)) {
        notes.emplace_back(
            "B A is so small that I − B A rounds to I, and its single eigenvalues, drawn in grey, "
            "are mostly rounding errors. Scale A, or precondition with Jacobi.");
    } else if (const auto moved = std::ranges::count(isMoved, true); moved > 0) {
        notes.push_back(
            fmt::format("Rounding has moved {} of the {} eigenvalues, which are drawn in grey. They are "
                        "points of a pseudospectrum, which spreads about multiple or sensitive eigenvalues.",
                        formatCount(moved), formatCount(std::ssize(values))));
    }
    return notes;
}

Eigenvalues::Form formOfSpectrum(const Method& method)
{
    if (!method.matrix().isComplex()) {
        return Eigenvalues::Form::Real;
    }
    return isComplexLinear(method) ? Eigenvalues::Form::Unfolded : Eigenvalues::Form::Mirrored;
}

double toleranceForRadius(double radius)
{
    return 1e-4 * std::min(radius, std::max(std::abs(1 - radius), 1e-8));
}

DenseMatrix iterationMatrix(const Method& method, const Vector& scales)
{
    const Index n = method.matrix().size();
    const Vector zero = Vector::Zero(n);
    DenseMatrix e(n, n);
    Vector column(n);
    for (Index j = 0; j < n; ++j) {
        checkpoint();
        column = Vector::Unit(n, j);
        stepInScales(method, scales, zero, column, false);
        e.col(j) = column;
    }
    return e;
}

bool mayHaveAllEigenvalues(const Method& method)
{
    const Operator& a = method.matrix();
    const double bytes = 3.0 * sizeof(double) * std::pow(a.size(), 2);
    return a.size() <= largestSelfAdjointSpectrum && 4 * bytes < memoryLimit() && method.isLinear() &&
           !a.isComplex() && !method.anatomy().isOfGuest && a.isSymmetric();
}

Eigenvalues completed(const Method& method, Eigenvalues outer)
{
    std::optional<Eigenvalues> all =
        !outer.isComplete() && mayHaveAllEigenvalues(method) ? bySymmetry(method) : std::nullopt;
    if (!all) {
        return outer;
    }
    all->whole = wholeSpectrumOf(method, &*all);
    return *all;
}

Eigenvalues eigenvaluesOf(const Method& method, const std::function<void(const Eigenvalues&)>& onProgress)
{
    if (!method.isLinear()) {
        return Eigenvalues::none("This method is nonlinear, so it has no iteration matrix.");
    }
    if (method.anatomy().isOfGuest) {
        const Vector solution = randomVector(method.matrix().size(), 4);
        Vector x = solution;
        method.step(method.matrix().sparse() * solution, x);
        if (safeNorm(x - solution) > 1e-4 * safeNorm(solution)) {
            return Eigenvalues::none("A step moves the exact solution, so it has no iteration matrix.");
        }
    }
    return method.matrix().size() <= largestDenseSpectrum ? allEigenvalues(method, onProgress)
                                                          : outerEigenvalues(method, onProgress);
}

} // namespace solverscope
