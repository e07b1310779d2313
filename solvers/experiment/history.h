#pragma once

#include "solvers/core/breakdown.h"

#include <cmath>
#include <limits>
#include <map>
#include <vector>

namespace solverscope {

enum class Status { Running, Converged, Limit, Stalled, Diverged, Breakdown };

/// As in the JSON output: "converged", "limit", ...
[[nodiscard]] const char* nameOf(Status status);

/// The state after one step. A norm that is not available is NaN.
struct Measurement {
    double residual = std::numeric_limits<double>::quiet_NaN();
    double error = std::numeric_limits<double>::quiet_NaN();
    double preconditionedResidual = std::numeric_limits<double>::quiet_NaN();
    /// The residual with each row divided by its largest entry, if the stopping rule goes by that.
    double scaledResidual = std::numeric_limits<double>::quiet_NaN();
    /// What a guest that iterates by itself takes for its residual.
    double reportedResidual = std::numeric_limits<double>::quiet_NaN();
    /// Under CG, √(eᵀ A e), which it minimises.
    double errorInEnergy = std::numeric_limits<double>::quiet_NaN();
    /// The norm of each field's part of the residual; empty for a scalar or a complex problem.
    std::vector<double> fieldResiduals = {};
    /// Since the start of the solve, without the set-up and without these measurements.
    double flops = 0;
    double seconds = 0;
};

struct Tally {
    double total = 0;
    int calls = 0;

    [[nodiscard]] double mean() const { return total / calls; }
};

/// What has happened in a run so far.
struct History {
    /// From the start on: entry k is the state after k steps.
    std::vector<Measurement> steps = {};
    Status status = Status::Running;
    std::vector<Finding> findings = {};
    /// What the tolerance on the true residual is relative to.
    double reference = 1;
    /// If the start was itself solved for, as by full multigrid, the residual before that.
    std::optional<double> residualBeforeStart = {};
    /// What the tolerance on the scaled residual is relative to.
    double scaledReference = 1;
    /// Whether the run ended at a wrong answer because rows of very different size hid its residual.
    bool rowsHideResidual = false;
    /// The flops for each unknown that it took to set the method up, and the number of unknowns.
    double setupWork = 0;
    double unknowns = 1;
    /// All the time that the run has taken, with the measurements of the true residual and of the error.
    double runSeconds = 0;
    /// False if a guest does some of the work, which nobody counts.
    bool countsWork = true;
    /// The steps whose residual is only an estimate, in order: those of a trace between the iterates that it
    /// kept.
    std::vector<int> estimatedSteps = {};
    /// The steps of the method's inner iterations, by name: "inner", "smooth".
    std::map<std::string, Tally> innerSteps = {};

    [[nodiscard]] int iterations() const { return static_cast<int>(steps.size()) - 1; }
    [[nodiscard]] bool isOnScaledRows() const { return !std::isnan(steps.front().scaledResidual); }
    /// The residual by which the run is judged: the scaled one if it has that, and else the true one.
    [[nodiscard]] double judged(int step) const
    {
        return isOnScaledRows() ? steps[step].scaledResidual : steps[step].residual;
    }
    /// That residual, relative to what the tolerance is.
    [[nodiscard]] double relativeResidual(int step) const
    {
        return judged(step) == 0 ? 0 : judged(step) / (isOnScaledRows() ? scaledReference : reference);
    }
    [[nodiscard]] bool isEstimated(int step) const;
    /// Whether it has met its stopping rule at a wrong answer.
    [[nodiscard]] bool isFalselyConverged() const;
    /// The name of its status, or "false-convergence".
    [[nodiscard]] const char* verdict() const
    {
        return isFalselyConverged() ? "false-convergence" : nameOf(status);
    }
    /// Flops for each unknown up to that step, with the set-up; NaN if they are not counted.
    [[nodiscard]] double work(int step) const
    {
        return countsWork ? setupWork + steps[step].flops / unknowns : NAN;
    }
    /// That work for each decimal digit by which the residual fell; NaN unless it did.
    [[nodiscard]] double workPerDigit(int step) const;
    /// The mean factor by which a step reduced the residual, over the last quarter of the first `upTo` steps
    /// but at least three of them. NaN before the first step.
    [[nodiscard]] double rate(int upTo) const;
    [[nodiscard]] double rate() const { return rate(iterations()); }
    /// Whether the residual is over ten times the first, and still rising at more than `leastRate`.
    [[nodiscard]] bool isGrowing(double leastRate = 1) const;
};

} // namespace solverscope
