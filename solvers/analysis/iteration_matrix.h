#pragma once

#include "solvers/analysis/standing.h"
#include "solvers/core/method.h"

#include <limits>

namespace solverscope {

/// Up to this size every eigenvalue is computed; above it, the outer ones.
inline constexpr Index largestDenseSpectrum = 1225;

/// Up to this size, those of a self-adjoint iteration can be `completed`.
inline constexpr Index largestSelfAdjointSpectrum = 4225;

struct WholeSpectrum;

/// Eigenvalues λ of the iteration matrix E = I − B A. Those of B A are 1 − λ.
struct Eigenvalues {
    /// By falling magnitude, without those of the null space of A.
    std::vector<Complex> values = {};
    /// The eigenvalues near 1 that belong to the null space of a singular A. No method changes such
    /// components.
    std::vector<Complex> nullSpace = {};
    /// The largest |λ| in `values`; while there is none, the best estimate so far.
    double radius = std::numeric_limits<double>::quiet_NaN();
    /// The standing of the radius.
    Standing standing = {};
    /// For each of `values`, whether it is so sensitive that rounding has visibly moved it.
    std::vector<bool> isMoved = {};
    /// The diagonal D with which they were computed from D⁻¹ E D; empty if E itself served.
    Vector scales = {};
    /// If D was needed, the largest |λ| that rounding makes of E itself.
    double unscaledRadius = std::numeric_limits<double>::quiet_NaN();
    /// 0 if these are all the eigenvalues; else the relative residual to which the outer ones converged.
    double tolerance = 0;
    bool isFinished = false;
    /// Whether there are none since applying E overflows.
    bool overflows = false;

    /// If not empty, the method is nonlinear, and these belong to the linear one of this name.
    std::string variant = {};
    /// The real form of a complex E has each eigenvalue together with its mirror image.
    enum class Form { Real, Unfolded, Mirrored };
    Form form = Form::Real;
    /// Null unless it was asked for; see `spectrumOf`.
    std::shared_ptr<const WholeSpectrum> whole = {};

    /// Whether the radius belongs to one of `values`, and is not just the largest Ritz value so far.
    [[nodiscard]] bool hasOutermost() const
    {
        return !values.empty() && std::abs(values.front()) >= radius * (1 - 1e-12);
    }
    [[nodiscard]] bool isComplete() const { return tolerance == 0; }
    /// Sentences on what the reader should know: the reason for the standing, and what rounding has done.
    [[nodiscard]] std::vector<std::string> notes() const;
    [[nodiscard]] static Eigenvalues none(std::string reason)
    {
        return {.standing = Standing::unavailable(std::move(reason)), .isFinished = true};
    }
    [[nodiscard]] static Eigenvalues ofOverflow()
    {
        Eigenvalues result = none("The iteration matrix overflows, so it has no eigenvalues to show.");
        result.overflows = true;
        return result;
    }
};

/// The error up to which a radius is right to the digits that `formatFactor` shows, with one to spare.
[[nodiscard]] double toleranceForRadius(double radius);
/// A radius below this is rounding, and counts as 0.
inline constexpr double negligibleRadius = 1e-10;
/// An eigenvalue whose error exceeds this share of the radius is visibly out of place.
inline constexpr double visibleShareOfRadius = 3e-3;

/// Whether E is a complex matrix, whose own eigenvalues can be told from their mirror images.
[[nodiscard]] Eigenvalues::Form formOfSpectrum(const Method& method);

/// Column j is one step of the method on the j-th unit vector with b = 0. With `scales`, it is D⁻¹ E D.
[[nodiscard]] DenseMatrix iterationMatrix(const Method& method, const Vector& scales = {});

/// `onProgress` receives the outer eigenvalues of a large problem as they converge.
[[nodiscard]] Eigenvalues eigenvaluesOf(const Method& method,
                                        const std::function<void(const Eigenvalues&)>& onProgress = {});

/// False where it is plain that `completed` can add nothing.
[[nodiscard]] bool mayHaveAllEigenvalues(const Method& method);
/// All eigenvalues in the place of the outer ones, if the iteration is self-adjoint. That takes seconds.
[[nodiscard]] Eigenvalues completed(const Method& method, Eigenvalues outer);

} // namespace solverscope
