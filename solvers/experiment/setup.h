#pragma once

#include "solvers/analysis/iteration_matrix.h"
#include "solvers/core/method.h"
#include "solvers/experiment/experiment.h"
#include "solvers/platform/errors.h"

namespace solverscope {

/// An experiment made real: the assembled problem and the method built for it. Immutable.
struct Setup {
    Experiment experiment;
    std::shared_ptr<const Problem> problem = {};
    /// Null if building it broke down; `failure` then says why.
    MethodPtr method = {};
    std::optional<Finding> failure = {};
    /// The method's, after the matrix A itself. Its functions are valid as long as this set-up lives.
    Anatomy anatomy = {};
    /// Of building the method.
    double seconds = 0;
    double flops = 0;
    double assemblySeconds = 0;

    [[nodiscard]] const Operator& matrix() const { return *problem->matrix; }
    [[nodiscard]] bool usesKrylov() const { return experiment.settings().text("krylov") != "none"; }
    /// Counted, not measured: the matrix, what the method stores, and the vectors of the iteration.
    [[nodiscard]] double bytes() const;
    /// "CG + IC(0)"
    [[nodiscard]] std::string solverTitle() const;

    /// x minus the discrete solution, up to a constant if the matrix is singular. Empty if that is unknown.
    [[nodiscard]] std::optional<Vector> errorOf(const Vector& x) const;
    /// For splines, the L2 distance from the exact solution: of the discrete one if that is known, and else
    /// of x.
    [[nodiscard]] std::optional<double> discretisationError(const Vector& x) const;
    [[nodiscard]] Vector residualOf(const Vector& x) const;
};

using SetupPtr = std::shared_ptr<const Setup>;

/// Assembles the problem, or takes it from `earlier` if its settings are the same, and builds the method.
/// Throws an `InputError` for a combination that cannot work or does not fit in memory.
[[nodiscard]] SetupPtr setUp(const Experiment& experiment, const Setup* earlier = nullptr);

/// Builds the method, or its linear variant, from the experiment and the problem of `setup`. May throw a
/// `Breakdown`.
[[nodiscard]] MethodPtr linearMethodOf(const Setup& setup);

/// Of the method's iteration matrix or, if it is nonlinear, of that of its linear variant.
[[nodiscard]] Eigenvalues eigenvaluesOf(const Setup& setup,
                                        const std::function<void(const Eigenvalues&)>& onProgress = {});

/// The same experiment on a grid small enough for all eigenvalues; empty if the problem has no size to
/// change.
[[nodiscard]] std::optional<Experiment> onSmallGrid(const Experiment& experiment);

} // namespace solverscope
