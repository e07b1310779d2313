#include "workbench/doctor/rounding_floor.h"

#include "solvers/experiment/answer_check.h"
#include "solvers/methods/factorizations/direct.h"
#include "workbench/doctor/trial.h"

namespace solverscope {
namespace {

/// The known one, or that of a direct solve with refinement, which need not be accurate to show the floor.
std::optional<Vector> solutionWithin(double seconds, const Problem& problem)
{
    const MethodPtr direct =
        problem.solution ? nullptr : directSolverWithin(directBudgetFor(seconds), problem.matrix);
    if (!direct) {
        return problem.solution;
    }
    Vector x = Vector::Zero(problem.rhs.size());
    for (int pass = 0; pass < 3; ++pass) {
        direct->step(problem.rhs, x);
    }
    return x.allFinite() ? std::optional(x) : std::nullopt;
}

} // namespace

std::optional<double> floorAboveTolerance(const Setup& setup, const History& history)
{
    const Problem& problem = *setup.problem;
    const Settings& settings = setup.experiment.settings();
    const double seconds = doctorSeconds(settings, setup.matrix().nonZeros());
    if (history.status == Status::Converged || setup.experiment.followsGuest() ||
        settings.text("stop.norm") != "true" || settings.number("stop.tolerance") == 0 || seconds == 0) {
        return std::nullopt;
    }
    const std::optional<Vector> solution = solutionWithin(seconds / 20, problem);
    if (!solution) {
        return std::nullopt;
    }
    Vector residual;
    problem.matrix->residual(problem.rhs, *solution, residual);
    const double floor = safeNorm(residual) / history.reference;
    return floor > settings.number("stop.tolerance") &&
                   backwardErrorOfRounding(problem, *solution, safeNorm(residual))
               ? std::optional(floor)
               : std::nullopt;
}

} // namespace solverscope
