#include "solvers/experiment/prediction.h"

#include "solvers/analysis/mode.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

constexpr Index largestChecked = 300'000;

double measuredRateOf(const Method& method)
{
    constexpr int steps = 60;
    return slowestErrorOf(method, steps).rate;
}

/// The levels below the second cost a healthy V-cycle about this much.
bool isSlowerThan(double rate, double predicted)
{
    return !(rate <= 1.35 * predicted + 0.03);
}

bool isFasterThan(double rate, double predicted)
{
    return rate < 0.5 * predicted - 0.03;
}

/// The analysis assumes that a step commutes with shifts. On a periodic grid a method breaks that where its
/// order of the unknowns begins and ends.
bool hasSeam(const Method& method)
{
    const Grid& grid = *method.matrix().grid();
    const auto shifted = [&](const Vector& x) {
        return Vector(Vector::NullaryExpr(x.size(), [&](Index p) {
            Node node = grid.node(p);
            for (int d = 0; d < grid.dim; ++d) {
                node[d] = grid.axes[d].is(Boundary::Periodic) ? (node[d] + 2) % grid.size(d) : node[d];
            }
            return x[grid.index(node)];
        }));
    };
    const Vector zero = Vector::Zero(grid.nodeCount());
    Vector first = randomVector(zero.size(), 1);
    Vector second = shifted(first);
    method.step(zero, first);
    method.step(zero, second);
    Vector difference = shifted(first) - second;
    method.matrix().nullSpace().right.removeFrom(difference);
    return difference.norm() > 1e-8 * first.norm();
}

std::string seamOf(const Method& smoother)
{
    return "on this periodic grid, " + smoother.title() +
           " treats the couplings that wrap round unlike the others, and the analysis assumes that all nodes "
           "are alike";
}

/// Empty if the two-grid factor holds.
std::string objectionToTwoGridFactor(const Setup& setup, double predicted)
{
    const Hierarchy& levels = setup.anatomy.levels;
    const double rate = measuredRateOf(*setup.method);
    if (!isSlowerThan(rate, predicted) && !isFasterThan(rate, predicted)) {
        return {};
    }
    const std::string lead = fmt::format(
        "The predicted two-grid factor of {} does not hold here, where the cycle has a rate of about {}: ",
        formatFactor(predicted), formatNumber(rate, 2));
    if (!isDirectSolveWithin(briefBudget, *levels[1].matrix)) {
        return lead + "it assumes an exact solve on level 1, and an infinite grid.";
    }
    const double twoGridRate = measuredRateOf(*linearMethodOf(setup, {.exactLevel = 1}));
    const bool exactSolveMends = isSlowerThan(rate, predicted) ? !isSlowerThan(twoGridRate, predicted)
                                                               : !isFasterThan(twoGridRate, predicted) &&
                                                                     !isSlowerThan(twoGridRate, predicted);
    if (exactSolveMends) {
        return lead + fmt::format("it assumes an exact solve on level 1. With one, the rate is {}{}, so the "
                                  "coarser levels make the difference.",
                                  formatNumber(twoGridRate, 2),
                                  isFasterThan(twoGridRate, predicted)
                                      ? " (less than on the infinite grid of the analysis)"
                                      : "");
    }
    if (setup.matrix().grid()->isPeriodic() && hasSeam(*levels.front().smoother)) {
        return lead + seamOf(*levels.front().smoother) + ".";
    }
    return lead +
           fmt::format(
               "it assumes an infinite grid, and on this finite one even an exact solve on level 1 gives {}.",
               formatNumber(twoGridRate, 2));
}

} // namespace

Prediction checkedPrediction(const Setup& setup)
{
    if (!setup.method) {
        return {.standing = Standing::unavailable("There is no prediction, as " + setup.whyNoMethod() + ".")};
    }
    Prediction prediction = predict(*setup.method);
    if (!prediction.standing.isExact()) {
        return prediction;
    }
    std::string objection;
    if (setup.matrix().size() > largestChecked) {
        objection = std::isnan(prediction.twoGridFactor)
                        ? ""
                        : "The predicted two-grid factor assumes an exact solve on level 1 and an infinite "
                          "grid. This problem is too large for it to be checked.";
    } else if (!std::isnan(prediction.twoGridFactor)) {
        try {
            objection = objectionToTwoGridFactor(setup, prediction.twoGridFactor);
        } catch (const Breakdown&) {
            objection = "The predicted two-grid factor does not hold here: it assumes an exact solve on "
                        "level 1, which breaks down.";
        }
    } else if (setup.experiment.settings().text("method") == "amg") {
        objection = "The predicted smoothing factor is that for a grid of twice the width in each direction. "
                    "AMG chooses its own coarse level, and may do far better.";
    } else if (setup.matrix().grid()->isPeriodic() && hasSeam(*setup.method)) {
        objection = "The predicted smoothing factor holds only away from the edges of the grid: " +
                    seamOf(*setup.method) + ".";
    }
    prediction.standing = objection.empty() ? Standing::exact() : Standing::estimate(objection);
    return prediction;
}

} // namespace solverscope
