#include "workbench/doctor/guest_checks.h"

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/experiment/answer_check.h"
#include "solvers/guest/guest.h"
#include "solvers/guest/probes.h"
#include "solvers/linalg/ordering.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

std::string krylovInUse(const Setup& setup)
{
    return setup.experiment.followsGuest() ? setup.problem->guest->builtInKrylov()
                                           : setup.experiment.settings().text("krylov");
}

std::string inPercent(double share)
{
    return formatNumber(100 * share, 2) + " %";
}

std::optional<Diagnosis> findNonlinearity(const Setup& setup, bool isInTrouble)
{
    const VectorMap b = mapOf(*setup.method);
    const Index size = setup.matrix().size();
    const double defect = nonlinearityOf(b, size);
    if (defect < negligibleDefect) {
        return std::nullopt;
    }
    if (const double change = changeOnRepeating(b, size); change > negligibleDefect) {
        return Diagnosis{
            {"not-linear", "The guest's B is not linear: it remembers something from one call to the next, "
                           "such as a work vector that is not set to zero."},
            "convergence",
            fmt::format("Applied twice to one vector, its results differ by {}.", inPercent(change))};
    }
    const std::string krylov = krylovInUse(setup);
    const bool isRigidGmres =
        setup.experiment.followsGuest()
            ? setup.problem->guest->property("krylov") == "gmres"
            : krylov == "gmres" && setup.experiment.settings().text("krylov.side") != "right";
    const bool isAssumed = krylov == "cg" || krylov == "minres" || krylov == "bicgstab" || isRigidGmres;
    if (!isAssumed && (!isInTrouble || krylov != "none")) {
        return std::nullopt;
    }
    return Diagnosis{
        {"not-linear",
         isAssumed
             ? "The guest's B is not linear, and this Krylov method assumes that it is. An inner iteration "
               "to a tolerance needs a flexible one, such as FGMRES or GCR."
             : "The guest's B is not linear, as it would be if it started from zero and used nothing but r."},
        "convergence",
        fmt::format("For random vectors, B(u + 2v) and Bu + 2Bv differ by {}.", inPercent(defect))};
}

std::optional<Diagnosis> findSmootherThatMovesSolution(const Setup& setup)
{
    const Hierarchy& levels = setup.anatomy.levels;
    for (std::size_t k = 0; k + 1 < levels.size(); ++k) {
        const Vector solution = randomVector(levels[k].matrix->size(), 4);
        const Vector b = levels[k].matrix->sparse() * solution;
        for (const bool isAfter : {false, true}) {
            Vector x = solution;
            isAfter ? levels[k].smoother->reverseStep(b, x) : levels[k].smoother->step(b, x);
            if (const double change = safeNorm(x - solution) / safeNorm(solution);
                change > 100 * negligibleDefect) {
                return Diagnosis{
                    {"wrong-smoother",
                     fmt::format("The {}smoother on level {} does not leave a solution alone, so it solves "
                                 "some other equation than A x = b, or ignores the x that it is given.",
                                 isAfter ? "post-" : "", k)},
                    "cycle",
                    fmt::format("One sweep changes an exact solution by {}.", inPercent(change))};
            }
        }
    }
    return std::nullopt;
}

std::string causeOfAsymmetry(const Anatomy& anatomy)
{
    for (std::size_t k = 0; k + 1 < anatomy.levels.size() && anatomy.smoothing; ++k) {
        const Level& level = anatomy.levels[k];
        if (!level.restrictsByTranspose) {
            return fmt::format("On level {}, the restriction R is no multiple of Pᵀ.", k);
        }
        if (anatomy.smoothing->pre != anatomy.smoothing->post) {
            return "It smooths more often on one side of the coarse correction than on the other.";
        }
        if (distanceFromTranspose(mapOf(*level.smoother),
                                  mapOf(*level.smoother, anatomy.smoothing->reversesPost),
                                  level.matrix->size()) > negligibleDefect) {
            return fmt::format("On level {}, the post-smoother is not the transpose of the pre-smoother: it "
                               "must make the same sweeps in reverse order.",
                               k);
        }
    }
    return "If B is a sweep, it must go in both directions. If it is a cycle, the post-smoother must make "
           "the "
           "sweeps of the pre-smoother in reverse order, and R "
           "must be a multiple of Pᵀ.";
}

std::optional<Diagnosis> findBreachOfSymmetry(const Setup& setup)
{
    const std::string krylov = krylovInUse(setup);
    if (krylov != "cg" && krylov != "minres") {
        return std::nullopt;
    }
    const std::string name = krylov == "cg" ? "CG" : "MINRES";
    if (!setup.matrix().isSymmetric()) {
        return setup.experiment.followsGuest()
                   ? std::optional(Diagnosis{
                         {"not-symmetric", name + " assumes a symmetric matrix, and this one is not."},
                         "sparsity"})
                   : std::nullopt;
    }
    if (!setup.method) {
        return std::nullopt;
    }
    const VectorMap b = mapOf(*setup.method);
    const Index size = setup.matrix().size();
    if (const double defect = distanceFromTranspose(b, b, size); defect > negligibleDefect) {
        return Diagnosis{
            {"not-symmetric", fmt::format("{} assumes a symmetric preconditioner, and the guest's is not. {}",
                                          name, causeOfAsymmetry(setup.anatomy))},
            "eigenvalues",
            fmt::format("For random vectors, u·Bv and v·Bu differ by {} of ‖Bu‖.", inPercent(defect))};
    }
    const Extremes extremes = extremesByLanczos([&](Vector& v) { v = b(v); }, size, 60, true);
    if (std::min(-extremes.least, extremes.greatest) > negligibleDefect * extremes.largestMagnitude()) {
        return Diagnosis{
            {"indefinite", name + " assumes a definite preconditioner, and the guest's is indefinite."},
            "eigenvalues",
            fmt::format("The Lanczos process finds unit vectors with v·Bv = {} and {}.",
                        formatNumber(extremes.least, 2), formatNumber(extremes.greatest, 2))};
    }
    return std::nullopt;
}

Diagnosis indefiniteMatrixUnderCg(const Portrait& portrait)
{
    const std::optional<Index> negative = portrait.inertia().negative;
    return {{"indefinite",
             "CG assumes a definite matrix, and this one is indefinite. MINRES or GMRES do without that."},
            "eigenvalues",
            negative ? "It has " + formatCount(*negative, "negative eigenvalue") + "." : ""};
}

/// All iterates differ from the start by something in the range of B, under any Krylov method. B may leave
/// out the null space of A, and unknowns that are coupled to no other.
std::optional<Diagnosis> findSingularity(const Examination& examination)
{
    const Operator& a = examination.matrix();
    const VectorMap b = mapOf(*examination.setup().method);
    const std::string consequence = " No iteration with it can reach every solution.";
    const Vector reached =
        b(randomVector(a.size(), 11)).cwiseAbs() + b(randomVector(a.size(), 12)).cwiseAbs();
    const Ordering held = boundaryRowsOf(a.sparse()).identity;
    Ordering missed = naturalOrder(a.size());
    std::erase_if(missed, [&](int i) { return reached[i] != 0 || std::ranges::binary_search(held, i); });
    if (std::ssize(missed) > examination.portrait().nullDimension()) {
        return Diagnosis{
            {"singular",
             fmt::format("The guest's B is singular: it never changes {}, first of all that of {}.{}",
                         formatCount(std::ssize(missed), "unknown"), a.describeRow(missed.front()),
                         consequence)},
            "error",
            "For random vectors r, these entries of B r are zero."};
    }
    // A good B is as ill-conditioned as A, and may then pass for singular.
    if (a.size() > largestDenseSpectrum || nonlinearityOf(b, a.size()) >= negligibleDefect ||
        examination.portrait().nullDimension() > 0 ||
        !(examination.portrait().conditioning().equilibrated < 1e10)) {
        return std::nullopt;
    }
    DenseMatrix whole(a.size(), a.size());
    for (Index j = 0; j < a.size(); ++j) {
        checkpoint();
        whole.col(j) = b(Vector::Unit(a.size(), j));
    }
    const Index nullity = nullityOf(whole);
    if (nullity <= std::ssize(held)) {
        return std::nullopt;
    }
    return Diagnosis{
        {"singular", "The guest's B is singular, as a coarse correction without smoothing is." + consequence},
        "eigenvalues",
        fmt::format("Applied to all {}, it has the rank {}.", formatCount(a.size(), "unit vector"),
                    formatCount(a.size() - nullity))};
}

/// Below this, a residual from a recurrence drifts from the true one by rounding alone.
constexpr double leastComparedResidual = 1e-11;

/// The true residual of an ill-conditioned system stops there, and one from a recurrence goes on falling.
bool isNearRounding(const Problem& problem, int step, double residual)
{
    constexpr double nearness = 1000;
    const Stretch stretch = problem.guest->guest->stretchOf(problem.guest->number, step);
    return !stretch.steps.empty() && stretch.steps.front().x &&
           backwardErrorOfRounding(problem, *stretch.steps.front().x, residual / nearness);
}

std::optional<Diagnosis> findWrongResidual(const Problem& problem, const History& history)
{
    const GuestSolve& solve = *problem.guest;
    const auto firstReport = std::ranges::find_if(
        history.steps, [](const Measurement& step) { return step.reportedResidual > 0; });
    const Measurement& first = firstReport == history.steps.end() ? history.steps.front() : *firstReport;
    const std::string norm = solve.property("norm");
    for (int k = 1; k <= history.iterations() && (norm.empty() || norm == "true"); ++k) {
        const double fall = history.steps[k].residual / first.residual;
        const double reported = history.steps[k].reportedResidual / first.reportedResidual;
        if (fall > leastComparedResidual && std::abs(std::log2(reported / fall)) > 1 &&
            solve.guest->keptStepUpTo(solve.number, k) == k) {
            if (reported < fall && isNearRounding(problem, k, history.steps[k].residual)) {
                break;
            }
            return Diagnosis{
                {"wrong-residual", std::abs(reported / (fall * fall) - 1) < 0.01
                                       ? "What the guest reports as its residual is the square of ‖b − A x‖."
                                       : "What the guest reports as its residual is not ‖b − A x‖."},
                "convergence",
                fmt::format("After step {} it reports {} of its first one, and the true share is {}.", k,
                            formatNumber(reported, 2), formatNumber(fall, 2))};
        }
    }
    return std::nullopt;
}

std::optional<Diagnosis> findEarlyStop(const Problem& problem, const History& history)
{
    const GuestSolve& solve = *problem.guest;
    constexpr double misleadingFactor = 100;
    constexpr double noSolution = 0.01;
    if (history.status != Status::Converged) {
        return std::nullopt;
    }
    const Measurement& last = history.steps.back();
    const double tolerance = solve.tolerance().value_or(NAN);
    const double reported = last.reportedResidual / history.steps.front().reportedResidual;
    const double reached = std::min(last.residual / history.steps.front().residual,
                                    history.relativeResidual(history.iterations()));
    const bool hasStepped = history.iterations() > 0;
    if (hasStepped && reached > leastComparedResidual &&
        reached > misleadingFactor * std::fmax(tolerance, reported)) {
        return Diagnosis{
            {"false-convergence",
             std::isnan(reported)
                 ? fmt::format("The guest says that it has met its tolerance of {}, but the true relative "
                               "residual is {}.",
                               formatNumber(tolerance, 2), formatNumber(reached, 2))
                 : fmt::format("The guest has stopped at {} by the {}residual that it goes by, but the true "
                               "relative residual is {}.",
                               formatNumber(reported, 2),
                               solve.property("norm") == "preconditioned" ? "preconditioned " : "",
                               formatNumber(reached, 2))}};
    }
    // An absolute tolerance may be met at the start, or soon after it.
    const bool hasNoAim = std::isnan(tolerance) && std::isnan(reported);
    if (reached > (hasNoAim ? noSolution : 1) && (hasStepped || hasNoAim)) {
        return Diagnosis{
            {"false-convergence",
             fmt::format("The guest says that it has converged, but the true relative residual is {}.",
                         formatNumber(reached, 2))}};
    }
    return std::nullopt;
}

} // namespace

std::vector<Diagnosis> checkGuestMethod(const Examination& examination, bool isInTrouble)
{
    const Setup& setup = examination.setup();
    if (!setup.experiment.runsGuestCode()) {
        return {};
    }
    std::optional<Diagnosis> found = setup.method ? findNonlinearity(setup, isInTrouble) : std::nullopt;
    found = found ? found : findSmootherThatMovesSolution(setup);
    found = found ? found : findBreachOfSymmetry(setup);
    // A preconditioner that resembles an indefinite matrix is indefinite too, through no fault of its own.
    if ((found ? found->finding.kind == "indefinite" : isInTrouble) && krylovInUse(setup) == "cg" &&
        examination.portrait().inertia().kind == Inertia::Kind::Indefinite) {
        found = setup.experiment.followsGuest()
                    ? std::optional(indefiniteMatrixUnderCg(examination.portrait()))
                    : std::nullopt;
    }
    found = found || !isInTrouble || !setup.method ? found : findSingularity(examination);
    return found ? std::vector{*found} : std::vector<Diagnosis>();
}

std::vector<Diagnosis> checkGuestResidual(const Examination& examination, bool /*isInTrouble*/)
{
    std::vector<Diagnosis> found;
    for (const auto find : {findWrongResidual, findEarlyStop}) {
        if (const std::optional<Diagnosis> one =
                examination.setup().experiment.followsGuest()
                    ? find(*examination.setup().problem, examination.history())
                    : std::nullopt) {
            found.push_back(*one);
        }
    }
    return found;
}

} // namespace solverscope
