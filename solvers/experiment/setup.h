#pragma once

#include "solvers/analysis/blame.h"
#include "solvers/analysis/iteration_matrix.h"
#include "solvers/core/breakdown.h"
#include "solvers/core/method.h"
#include "solvers/experiment/experiment.h"
#include "solvers/methods/factorizations/direct.h"

namespace solverscope {

/// The sizes and times of the files that its problem is read from. Empty if there are none, or one is gone.
[[nodiscard]] std::string stampOfFiles(const Experiment& experiment);
[[nodiscard]] bool haveFilesChanged(const Experiment& experiment, const std::string& stamp);

/// An experiment made real: the assembled problem and the method built for it. Immutable.
struct Setup {
    Experiment experiment;
    std::shared_ptr<const Problem> problem = {};
    /// Null if building it broke down, and `failure` then says why; or if a guest iterates whose B is not at
    /// hand.
    MethodPtr method = {};
    std::optional<Finding> failure = {};
    /// The method's anatomy, with A as its first matrix. Its functions are valid as long as this set-up
    /// lives.
    Anatomy anatomy = {};
    /// Null unless the start comes from a file.
    std::shared_ptr<const Vector> start = {};
    /// The time and the flops that building the method took.
    double seconds = 0;
    double flops = 0;
    double assemblySeconds = 0;
    /// The largest budget under which a direct solve for the true error has been tried.
    double flopsTriedForSolution = 0;
    /// `stampOfFiles` when the problem was read.
    std::string fileStamp = {};

    [[nodiscard]] const Operator& matrix() const { return *problem->matrix; }
    [[nodiscard]] bool usesKrylov() const { return experiment.settings().text("krylov") != "none"; }
    [[nodiscard]] bool isStale() const { return haveFilesChanged(experiment, fileStamp); }
    /// Counted, not measured: the matrix, what the method stores, and the vectors of the iteration.
    [[nodiscard]] double bytes() const;
    /// Why `method` is null: "the method could not be set up".
    [[nodiscard]] std::string whyNoMethod() const
    {
        return failure ? "the method could not be set up" : "the guest's B is not at hand";
    }
    /// "CG + IC(0)"
    [[nodiscard]] std::string solverTitle() const;

    /// x minus the discrete solution, without its part in the known null space. Empty if that is unknown.
    [[nodiscard]] std::optional<Vector> errorOf(const Vector& x) const;
    /// The L2 distance from the solution of the differential equation, where that is known: of the discrete
    /// solution if that is known too, and else of x.
    [[nodiscard]] std::optional<double> discretisationError(const Vector& x) const;
    [[nodiscard]] Vector residualOf(const Vector& x) const;
};

using SetupPtr = std::shared_ptr<const Setup>;

/// Assembles the problem, or takes it from `earlier` if its settings are the same, and builds the method.
/// An unknown solution is found by a direct solve if that keeps to `forSolution`. Throws an `InputError` for
/// a combination that cannot work or does not fit in memory.
[[nodiscard]] SetupPtr setUp(const Experiment& experiment, const Setup* earlier = nullptr,
                             const DirectBudget& forSolution = briefBudget);

/// The set-up with the solution that its own budget did not allow, if `briefBudget` does.
[[nodiscard]] SetupPtr withSolution(const Setup& setup);

/// Builds the method, or its linear variant, from the experiment and the problem of `setup`. May throw a
/// `Breakdown`.
[[nodiscard]] MethodPtr linearMethodOf(const Setup& setup, const MethodVariant& variant = {});

/// The set-up must have at least two levels. A nonlinear method is judged by its linear variant.
[[nodiscard]] Blame assignBlame(const Setup& setup);

/// The eigenvalues of the method's iteration matrix or, if it is nonlinear, of that of its linear variant.
[[nodiscard]] Eigenvalues eigenvaluesOf(const Setup& setup,
                                        const std::function<void(const Eigenvalues&)>& onProgress = {});

/// Those eigenvalues, together with the density, the extremes and the condition number of B A if the method
/// is linear.
[[nodiscard]] Eigenvalues spectrumOf(const Setup& setup,
                                     const std::function<void(const Eigenvalues&)>& onProgress = {});

/// The experiment on a grid small enough for all eigenvalues; empty if the problem has no size to
/// change.
[[nodiscard]] std::optional<Experiment> onSmallGrid(const Experiment& experiment);

} // namespace solverscope
