#include "solvers/experiment/answer_check.h"

#include "solvers/linalg/scaling.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

/// An error is often some thousand times the residual, and that is no fault. This is 0.1 % for the usual
/// tolerance of 10⁻⁸, and 10 % for 10⁻⁴.
double largestAcceptableError(double tolerance)
{
    return std::max(1e-3, 10 * std::sqrt(tolerance));
}

std::string asShare(double share)
{
    return share < 10 ? formatNumber(100 * share, share < 0.995 ? 2 : 3) + " %"
                      : formatNumber(share, 2) + " times the size";
}

/// A matrix may have a null space that is not known. Its solutions then differ, and the distance from one of
/// them is no error.
bool isOnlySolution(const Problem& problem, double accuracy)
{
    return problem.directDeviation->get([&] {
        const MethodPtr direct = directSolverWithin(briefBudget, problem.matrix);
        if (!direct) {
            return std::numeric_limits<double>::infinity();
        }
        const Vector zero = Vector::Zero(problem.rhs.size());
        const Vector& solution = problem.solution ? *problem.solution : zero;
        const Vector& rhs = problem.solution ? problem.rhs : zero;
        // From a start far from the solution, whose part in any null space would stay.
        const auto deviationIn = [&](const Vector& units) {
            const double size = solution.cwiseQuotient(units).lpNorm<Eigen::Infinity>();
            const Vector start = (size > 0 ? size : 1) * randomVector(problem.rhs.size(), 65'537);
            Vector x = start.cwiseProduct(units);
            direct->step(rhs, x);
            direct->step(rhs, x);
            x -= solution;
            problem.matrix->nullSpace().right.removeFrom(x);
            return safeNorm(x.cwiseQuotient(units)) / safeNorm(start);
        };
        // Rounding moves an unknown with a tiny column as far as a null vector would, but not in its own
        // units.
        const double plain = deviationIn(Vector::Ones(problem.rhs.size()));
        return plain < 1e-6
                   ? plain
                   : std::min(plain, deviationIn(
                                         largestInRows(transposed(problem.matrix->sparse())).cwiseInverse()));
    }) <= accuracy;
}

/// Relative to a direct solve: the distance of x from it, and how far a refinement still moves it.
struct DirectComparison {
    double error = NAN;
    double noise = NAN;
};

/// NaN if the solve is too slow.
DirectComparison comparedWithDirectSolve(const Problem& problem, const Vector& x)
{
    const MethodPtr direct = directSolverWithin(briefBudget, problem.matrix);
    if (!direct) {
        return {};
    }
    Vector solved = x;
    direct->step(problem.rhs, solved);
    Vector refined = solved;
    direct->step(problem.rhs, refined);
    Vector error = x - refined;
    problem.matrix->nullSpace().right.removeFrom(error);
    return {safeNorm(error) / safeNorm(refined), safeNorm(refined - solved) / safeNorm(refined)};
}

/// The direct solve need not be good enough to stand for the solution, only far better than x. NaN if it is
/// not.
double errorByDirectSolve(const Problem& problem, const Vector& x)
{
    const auto [error, noise] = comparedWithDirectSolve(problem, x);
    return noise < 0.1 * error ? error : NAN;
}

/// Whether a column is smaller than its row by that factor, so that its unknown hardly shows in any residual.
/// False if the matrix is too large for a direct solve to follow that up.
bool hasTinyColumn(const Operator& a, double factor)
{
    return a.nonZeros() <= briefBudget.nonZeros && !a.isSymmetric() &&
           (a.rowSizes().array() > factor * largestInRows(transposed(a.sparse())).array()).any();
}

/// The error where the solution is not known but there is reason to doubt x; otherwise NaN.
double estimatedError(const Problem& problem, const Vector& x, double residual, double tolerance)
{
    const double limit = largestAcceptableError(tolerance);
    if (problem.rhs.isZero(0)) {
        return NAN;
    }
    // A run that was stopped by another norm may leave a large residual, which is harmless only if x is
    // right.
    if (residual > limit * safeNorm(problem.rhs)) {
        return errorByDirectSolve(problem, x);
    }
    const double error =
        hasTinyColumn(*problem.matrix, limit / 100 / tolerance) ? errorByDirectSolve(problem, x) : NAN;
    return error > limit && isOnlySolution(problem, 1e-4) ? error : NAN;
}

/// Whether the field is lost in the rounding of the others, also in the units that make the diagonal 1.
bool isZeroButForRounding(const Operator& a, const Vector& solution, int field)
{
    const auto isLostIn = [&](const Vector& v) {
        return safeNorm(a.valuesOfField(v, field)) <= 1e-13 * safeNorm(v);
    };
    return isLostIn(solution) &&
           isLostIn(solution.cwiseProduct(diagonalOf(a.sparse()).cwiseAbs().cwiseSqrt()));
}

/// A field in small units counts neither in the norm of the residual nor in that of the error. One whose
/// terms cancel has a large relative error too, but its equations hold.
void checkFields(const Problem& problem, const Vector& x, double limit, History& history)
{
    const Operator& a = *problem.matrix;
    if (!problem.solution || a.isComplex() || a.fields().size() < 2) {
        return;
    }
    Vector error = x - *problem.solution;
    a.nullSpace().right.removeFrom(error);
    for (int field = 0; field < std::ssize(a.fields()); ++field) {
        const auto normOf = [&](const Vector& v) { return safeNorm(a.valuesOfField(v, field)); };
        const double size = normOf(*problem.solution);
        if (normOf(error) <= std::max(limit, 0.01) * size ||
            isZeroButForRounding(a, *problem.solution, field)) {
            continue;
        }
        const Vector terms = a.sparse().cwiseAbs() * problem.solution->cwiseAbs();
        if (normOf(a.sparse() * error) > limit / 100 * normOf(terms) && isOnlySolution(problem, 1e-4)) {
            history.rowsHideResidual = true;
            history.findings.push_back(
                {"false-convergence",
                 fmt::format(
                     "The residual has met the tolerance, but the answer is wrong in the field {}, whose "
                     "error is {} of it. Its equations are too small to count in the norm.",
                     a.fields()[field], asShare(normOf(error) / size))});
            return;
        }
    }
}

} // namespace

void checkAnswer(const Problem& problem, const Vector& x, double tolerance, History& history)
{
    const double limit = largestAcceptableError(tolerance);
    const double solutionNorm = problem.solution ? safeNorm(*problem.solution) : NAN;
    const bool isEstimated = !problem.solution;
    const double error = isEstimated ? estimatedError(problem, x, history.steps.back().residual, tolerance)
                                     : history.steps.back().error /
                                           (solutionNorm > 0 ? solutionNorm : history.steps.front().error);
    if (error <= limit || history.steps.back().error == 0) {
        checkFields(problem, x, limit, history);
        return;
    }

    const Operator& a = *problem.matrix;
    Vector residual;
    a.residual(problem.rhs, x, residual);
    const double scaledRhs = safeNorm(problem.rhs.cwiseQuotient(a.rowSizes()));
    const double scaled = safeNorm(residual.cwiseQuotient(a.rowSizes())) /
                          (scaledRhs > 0 ? scaledRhs : history.steps.front().error);
    const std::string wrongBy =
        std::isnan(error) ? "" : fmt::format(" Its error is {} of the solution.", asShare(error));
    // With the error in hand, a scaled residual far above the tolerance only has to name its cause.
    const bool isHidden = scaled > (std::isnan(error) ? limit : std::clamp(1000 * tolerance, 1e-7, limit));
    const bool isWrong =
        scaled > limit ||
        (!std::isnan(error) && (isEstimated || isOnlySolution(problem, std::min(limit / 10, 1e-4))));
    if (!isWrong) {
        return;
    }
    history.rowsHideResidual = isHidden;
    history.findings.push_back(
        {"false-convergence",
         "The residual has met the tolerance, but the answer is wrong." + wrongBy +
             (isHidden ? fmt::format(" The rows differ in size by a factor of {}, and with each scaled to "
                                     "size 1 the relative residual is {}.",
                                     formatNumber(a.rowSizes().maxCoeff() / a.rowSizes().minCoeff(), 2),
                                     formatNumber(scaled, 2))
                       : " The matrix is so ill-conditioned that this tolerance does not bound the error.")});
}

bool mayBeWrongBy(double share, const Problem& problem, const Vector& x)
{
    const auto [error, noise] = comparedWithDirectSolve(problem, x);
    return error > share || noise > share;
}

std::optional<double> backwardErrorOfRounding(const Problem& problem, const Vector& x, double residual,
                                              bool isOnScaledRows)
{
    constexpr double margin = 30;
    Vector magnitudes = problem.matrix->sparse().cwiseAbs() * x.cwiseAbs() + problem.rhs.cwiseAbs();
    if (isOnScaledRows) {
        magnitudes.array() /= problem.matrix->rowSizes().array();
    }
    const double backwardError = residual / safeNorm(magnitudes);
    return backwardError > margin * std::numeric_limits<double>::epsilon() ? std::nullopt
                                                                           : std::optional(backwardError);
}

} // namespace solverscope
