#include "solvers/experiment/blame.h"

#include "solvers/analysis/mode.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/methods/krylov/gcr.h"
#include "solvers/methods/multilevel/cycle.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <cmath>

namespace solverscope {
namespace {

/// The linear method alone, cut off with an exact solve at `level` if that is given.
MethodPtr variantOf(const Setup& setup, std::optional<int> level, const std::string& changes = {})
{
    Experiment experiment = setup.experiment.with("krylov=none krylov.omega=1 " + changes);
    if (level) {
        experiment = experiment.with(
            fmt::format("method.levels={} {}", *level + 1,
                        experiment.find("method.coarse-sweeps") != nullptr ? "method.coarse-sweeps=0" : ""));
    }
    return linearMethodOf({experiment, setup.problem});
}

/// ‖v − P c‖² for the least-squares c, by GCR on the normal equations, which are well conditioned.
double squaredDistanceFromRange(const SparseMatrix& p, const Vector& v)
{
    const SparseMatrix restriction = transposed(p);
    Vector c = Vector::Zero(p.cols());
    Vector r = restriction * v;
    GcrRecurrence recurrence(2);
    for (int step = 0; step < 40 && recurrence.advance(r, restriction * Vector(p * r), c, r); ++step) {
        checkpoint();
    }
    return (v - p * c).squaredNorm();
}

Vector afterSteps(const Method& method, Vector error, int steps)
{
    for (int step = 0; step < steps; ++step) {
        method.step(Vector::Zero(error.size()), error);
    }
    return error;
}

/// The level is the one whose turn from exact to inexact costs the most.
void nameCulprit(Blame& blame)
{
    constexpr double healthyRate = 0.35;
    if (blame.rates.back() < healthyRate) {
        return;
    }
    double above = 0;
    double largestLoss = 0;
    for (int level = 0; level < std::ssize(blame.rates); ++level) {
        if (const double rate = std::min(blame.rates[level], 1.0); rate - above > largestLoss) {
            largestLoss = rate - above;
            blame.level = above == 0 ? 0 : level;
        }
        above = std::isnan(blame.rates[level]) ? above : std::min(blame.rates[level], 1.0);
    }
    // What the coarse level cannot represent is the smoother's to remove, and it must not make things worse.
    const bool amplifies = blame.afterSmoothing.norm() > 1.05;
    const bool isSmoothersJob = blame.level == 0 && (blame.unrepresentedShare > 0.2 || amplifies);
    blame.culprit = isSmoothersJob ? Blame::Culprit::Smoother : Blame::Culprit::CoarseCorrection;
}

} // namespace

std::string Blame::verdict() const
{
    const std::string rate = formatFactor(rates.back());
    if (culprit == Culprit::Nobody) {
        return fmt::format("Nobody's: the rate is {}.", rate);
    }
    if (culprit == Culprit::Smoother && afterSmoothing.norm() > 1.05) {
        return fmt::format("The smoother's: it amplifies the slowest error, and the rate is {}.", rate);
    }
    if (culprit == Culprit::Smoother) {
        return fmt::format("The smoother's: the coarse level cannot represent {:.0f} % of the slowest error, "
                           "and the rate is {}.",
                           100 * unrepresentedShare, rate);
    }
    if (level == 0) {
        return fmt::format("The coarse correction's: the slowest error is one that the coarse level nearly "
                           "represents, yet the rate is {}.",
                           rate);
    }
    return fmt::format(
        "The coarse correction's, on level {}: with an exact solve there the rate would be {}, not {}.",
        level, formatFactor(rates[level - 1]), rate);
}

Blame assignBlame(const Setup& setup)
{
    const Hierarchy& levels = setup.anatomy.levels;
    const MethodPtr whole = variantOf(setup, std::nullopt);
    const SlowestError slowest = slowestErrorOf(*whole);
    Blame blame{.slowest = slowest.error,
                .unrepresentedShare =
                    squaredDistanceFromRange(*levels.front().intergrid->prolongation(), slowest.error)};
    std::optional<int> firstExact;
    for (int level = 1; level + 1 < std::ssize(levels); ++level) {
        const bool isQuick = isDirectSolveWithin(briefBudget, *levels[level].matrix);
        firstExact = isQuick && !firstExact ? level : firstExact;
        blame.rates.push_back(isQuick ? slowestErrorOf(*variantOf(setup, level)).rate : NAN);
    }
    blame.rates.push_back(slowest.rate);
    blame.afterCorrection =
        afterSteps(*variantOf(setup, firstExact, "method.pre=0 method.post=0"), slowest.error, 1);
    if (const auto* cycle = dynamic_cast<const Cycle*>(whole.get())) {
        blame.afterSmoothing = afterSteps(*cycle->levels().front().smoother, slowest.error,
                                          cycle->shape().pre + cycle->shape().post);
    }
    nameCulprit(blame);
    return blame;
}

} // namespace solverscope
