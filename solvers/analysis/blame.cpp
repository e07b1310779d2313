#include "solvers/analysis/blame.h"

#include "solvers/analysis/mode.h"
#include "solvers/linalg/least_squares.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <cmath>

namespace solverscope {
namespace {

/// From this on, a cycle is no better than many a one-level method.
constexpr double hopelessRate = 0.8;
/// A smoother that multiplies the norm of the slowest error by more than this amplifies it.
constexpr double amplifyingFactor = 1.05;
/// With more than this share of the slowest error outside the range of P, the smoother should have removed
/// it.
constexpr double smoothersShare = 0.2;
/// The squared differences between neighbours of a smooth error, over its squared values.
constexpr double smoothShare = 0.03;

Vector afterSmoothing(const Method& smoother, const Smoothing& smoothing, Vector error)
{
    const Vector zero = Vector::Zero(error.size());
    for (int sweep = 0; sweep < smoothing.pre + smoothing.post; ++sweep) {
        sweep >= smoothing.pre&& smoothing.reversesPost ? smoother.reverseStep(zero, error)
                                                        : smoother.step(zero, error);
    }
    return error;
}

/// By the differences along the links of the graph, without their weights.
bool variesSlowly(const Operator& a, const Vector& error)
{
    double differences = 0;
    double sizes = 0;
    for (int field = 0; field < std::max<int>(1, static_cast<int>(a.fields().size())); ++field) {
        const Vector values = a.valuesOfField(error, field);
        for (Index i = 0; i < values.size(); ++i) {
            for (const int j : rowOf(a.graphOf(field), i).columns) {
                differences += std::pow(values[i] - values[j], 2);
                sizes += std::pow(values[i], 2);
            }
        }
    }
    return differences < smoothShare * sizes;
}

/// The same for a scalar matrix whose unknowns have been given other signs: a coupling with the sign of the
/// diagonal asks for opposite values.
bool followsSignsOfCouplings(const Operator& a, const Vector& error)
{
    const Vector diagonal = diagonalOf(a.sparse());
    double differences = 0;
    double sizes = 0;
    for (Index i = 0; i < a.size(); ++i) {
        for (SparseMatrix::InnerIterator entry(a.sparse(), i); entry; ++entry) {
            if (entry.col() != i && entry.value() != 0) {
                differences +=
                    std::pow(error[i] + (entry.value() * diagonal[i] > 0 ? 1 : -1) * error[entry.col()], 2);
                sizes += std::pow(error[i], 2);
            }
        }
    }
    return differences < smoothShare * sizes;
}

/// False where sweeps stand in for the solve on the coarsest level.
bool solvesExactly(const Level& coarsest)
{
    if (!coarsest.smoother) {
        return true;
    }
    const Vector b = coarsest.matrix->sparse() * randomVector(coarsest.matrix->size(), 1);
    Vector x = Vector::Zero(b.size());
    coarsest.smoother->step(b, x);
    return (b - coarsest.matrix->sparse() * x).norm() <= 1e-6 * b.norm();
}

/// The level is the first whose turn from exact to inexact makes the rate hopeless and costs a quarter more
/// steps, or else the one whose turn costs the most.
void nameCulprit(Blame& blame)
{
    if (blame.rates.back() < Blame::healthyRate) {
        return;
    }
    if (!blame.wrappers.empty() && blame.rateUnwrapped < Blame::healthyRate) {
        blame.culprit = Blame::Culprit::Wrappers;
        return;
    }
    double above = 0;
    double largestLoss = 0;
    for (int level = 0; level < std::ssize(blame.rates) && above < hopelessRate; ++level) {
        if (const double rate = std::min(blame.rates[level], 1.0);
            rate - above > largestLoss || (rate >= hopelessRate && std::pow(rate, 1.25) > above)) {
            largestLoss = rate - above;
            blame.level = above == 0 ? 0 : level;
        }
        above = std::isnan(blame.rates[level]) ? above : std::min(blame.rates[level], 1.0);
    }
    // What the coarse level cannot represent is the smoother's to remove, and it must not make things worse.
    const bool amplifies = blame.afterSmoothing.norm() > amplifyingFactor;
    const bool isSmoothersJob =
        blame.level == 0 && ((blame.unrepresentedShare > smoothersShare && !blame.isSmooth) || amplifies);
    blame.culprit = isSmoothersJob ? Blame::Culprit::Smoother : Blame::Culprit::CoarseCorrection;
}

} // namespace

std::string Blame::describeRate(double rate)
{
    const double gap = std::abs(1 - rate);
    const int digits = gap > 1e-12 && gap < 0.1
                           ? std::max(2, static_cast<int>(std::ceil(-std::log10(gap)))) + (rate > 1 ? 1 : 0)
                           : 2;
    return "about " + formatNumber(rate, digits);
}

std::string Blame::verdict() const
{
    const std::string rate = describeRate(rates.back());
    if (culprit == Culprit::Nobody) {
        return fmt::format("Nothing is at fault: the rate is {}.", rate);
    }
    if (culprit == Culprit::Wrappers) {
        return fmt::format("The cycle is not at fault: without {} the rate would be {}, not {}.", wrappers,
                           describeRate(rateUnwrapped), rate);
    }
    if (culprit == Culprit::Smoother && afterSmoothing.norm() > amplifyingFactor) {
        return fmt::format("The smoother is at fault: it amplifies the slowest error, and the rate is {}.",
                           rate);
    }
    if (culprit == Culprit::Smoother) {
        return fmt::format("The smoother is at fault: the coarse level misses {:.0f} % of the "
                           "slowest error, and the rate is {}.",
                           100 * unrepresentedShare, rate);
    }
    if (level == 0 && unrepresentedShare > smoothersShare) {
        return fmt::format("The coarse correction is at fault: the slowest error is {}, yet the coarse "
                           "level misses {:.0f} % of it, and the rate is {}.",
                           alternates ? "smooth but for its signs, which follow the couplings" : "smooth",
                           100 * unrepresentedShare, rate);
    }
    if (level == 0) {
        return fmt::format("The coarse correction is at fault: the coarse level nearly represents the "
                           "slowest error, yet the rate is {}.",
                           rate);
    }
    return fmt::format("The coarse correction is at fault on level {}: with an exact solve there the rate "
                       "would be {}, not {}.",
                       level, describeRate(rates[level - 1]), rate);
}

Blame assignBlame(const std::function<MethodPtr(const MethodVariant&)>& build, const std::string& wrappers)
{
    const MethodPtr whole = build({});
    const Anatomy anatomy = whole->anatomy();
    const Hierarchy& levels = anatomy.levels;
    const SlowestError slowest = slowestErrorOf(*whole);
    const SparseMatrix& p = *levels.front().intergrid->prolongation();
    const bool isPlainlySmooth = variesSlowly(whole->matrix(), slowest.error);
    const bool alternates = !isPlainlySmooth && whole->matrix().fields().empty() &&
                            followsSignsOfCouplings(whole->matrix(), slowest.error);
    Blame blame{.slowest = slowest.error,
                .unrepresentedShare = (slowest.error - p * leastSquares(p, slowest.error)).squaredNorm(),
                .isSmooth = isPlainlySmooth || alternates,
                .alternates = alternates,
                .wrappers = wrappers};

    std::optional<int> firstExact;
    const auto firstSolved = std::ssize(levels) - (solvesExactly(levels.back()) ? 1 : 0);
    for (int level = 1; level < firstSolved; ++level) {
        const bool isQuick = isDirectSolveWithin(briefBudget, *levels[level].matrix);
        firstExact = isQuick && !firstExact ? level : firstExact;
        blame.rates.push_back(isQuick ? slowestErrorOf(*build({.exactLevel = level})).rate : NAN);
    }
    blame.rates.push_back(slowest.rate);
    if (!wrappers.empty()) {
        blame.rateUnwrapped = slowestErrorOf(*build({.omitsWrappers = true})).rate;
    }

    blame.afterCorrection = slowest.error;
    build({.exactLevel = firstExact, .omitsSmoothing = true})
        ->step(Vector::Zero(p.rows()), blame.afterCorrection);
    if (firstExact) {
        blame.afterOwnCorrection = slowest.error;
        build({.omitsSmoothing = true})->step(Vector::Zero(p.rows()), blame.afterOwnCorrection);
    }
    if (anatomy.smoothing) {
        blame.afterSmoothing = afterSmoothing(*levels.front().smoother, *anatomy.smoothing, slowest.error);
    }
    // No part is to blame for what it leaves in the null space.
    for (Vector* left : {&blame.afterCorrection, &blame.afterOwnCorrection, &blame.afterSmoothing}) {
        if (left->size() > 0) {
            whole->matrix().nullSpace().right.removeFrom(*left);
        }
    }
    nameCulprit(blame);
    return blame;
}

} // namespace solverscope
