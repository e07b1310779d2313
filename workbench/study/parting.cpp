#include "workbench/study/parting.h"

#include "solvers/experiment/inspector.h"
#include "solvers/experiment/run.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

bool areAlike(const Vector& u, const Vector& v)
{
    constexpr double roundingShare = 1e-8;
    return u.size() == v.size() && safeNorm(u - v) <= roundingShare * std::max(safeNorm(u), safeNorm(v));
}

std::string describeDifference(const Vector& own, const Vector& other)
{
    if (own.size() != other.size()) {
        return fmt::format("with {} here and {} there", formatCount(own.size(), "unknown"),
                           formatCount(other.size()));
    }
    const double factor = own.dot(other) / other.squaredNorm();
    return areAlike(own, factor * other)
               ? fmt::format("where this one has {} times the other's result", formatNumber(factor))
               : fmt::format(
                     "by {} %",
                     formatNumber(100 * safeNorm(own - other) / std::max(safeNorm(own), safeNorm(other)), 2));
}

std::vector<std::pair<Stage, LevelState>> statesOfStep(const SetupPtr& setup, const Vector& x)
{
    std::vector<std::pair<Stage, LevelState>> states;
    if (!setup->anatomy.levels.empty()) {
        Inspector(setup).replay(
            x, [&](const Stage& stage, const StateSource& state) { states.emplace_back(stage, state()); });
    }
    return states;
}

/// Coarse levels may be scaled in other ways and still give the same correction. So a difference there counts
/// only once it has reached the finest level.
bool findStage(const SetupPtr& own, const SetupPtr& other, const Vector& x, Parting& parting)
{
    const auto ours = statesOfStep(own, x);
    const auto theirs = statesOfStep(other, x);
    for (std::size_t k = 0; k < std::min(ours.size(), theirs.size()); ++k) {
        const auto& [stage, state] = ours[k];
        const bool isSameStage = stage.kind == theirs[k].first.kind && stage.level == theirs[k].first.level;
        const auto result = stage.kind == Stage::Kind::Restrict ? &LevelState::residual : &LevelState::x;
        const bool agrees = isSameStage && areAlike(state.*result, theirs[k].second.*result);
        if (!agrees && !parting.stage) {
            parting.stage = k + 1;
            parting.words =
                fmt::format("stage {}: {}, {}", k + 1, wordsFor(stage),
                            isSameStage ? describeDifference(state.*result, theirs[k].second.*result)
                                        : "while the other is " + wordsFor(theirs[k].first));
        }
        if (!isSameStage || (state.level == 0 && !agrees)) {
            break;
        }
        parting.stage = state.level == 0 ? std::nullopt : parting.stage;
    }
    return parting.stage.has_value();
}

std::string whereInStep(const SetupPtr& own, const SetupPtr& other, const Vector& x, Parting& parting)
{
    if (!own->method || !other->method) {
        return {};
    }
    Vector ours = x;
    Vector theirs = x;
    own->method->step(own->problem->rhs, ours);
    other->method->step(other->problem->rhs, theirs);
    if (areAlike(ours, theirs)) {
        return ", although B is the same in both";
    }
    return findStage(own, other, x, parting) ? ", " + parting.words : "";
}

} // namespace

std::optional<Parting> partingOf(const SetupPtr& own, const SetupPtr& other, int mostSteps)
{
    const Vector probe = randomVector(own->matrix().size(), 1);
    if (!areAlike(own->problem->rhs, other->problem->rhs) ||
        !areAlike(own->matrix().sparse() * probe, other->matrix().sparse() * probe)) {
        return std::nullopt;
    }
    Run ours(own);
    Run theirs(other);
    if (!areAlike(ours.solution(), theirs.solution())) {
        return Parting{0, {}, "at the start"};
    }
    Vector common = ours.solution();
    int agreed = 0;
    for (;;) {
        Run& behind = ours.history().iterations() <= theirs.history().iterations() ? ours : theirs;
        if (behind.hasEnded() || behind.history().iterations() >= mostSteps) {
            return Parting{.words = "nowhere in their first " + formatCount(agreed, "step")};
        }
        behind.step();
        const int step = ours.history().iterations();
        if (step != theirs.history().iterations() || step == agreed) {
            continue;
        }
        if (!areAlike(ours.solution(), theirs.solution())) {
            Parting parting{step};
            const std::string where = whereInStep(own, other, common, parting);
            parting.words = fmt::format(
                "{} step {}{}", step == agreed + 1 ? "in" : "at the latest in", step,
                where.empty() ? ", " + describeDifference(ours.solution(), theirs.solution()) : where);
            return parting;
        }
        agreed = step;
        common = ours.solution();
    }
}

} // namespace solverscope
