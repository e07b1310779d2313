#include "solvers/experiment/inspector.h"

#include "solvers/methods/factorizations/direct.h"

#include <cmath>

namespace solverscope {
namespace {

/// Passes on each outermost stage with the state that it leaves.
class StateObserver : public StageObserver {
public:
    explicit StateObserver(Inspector::See see) : m_see(std::move(see)) {}

    void stageBegan(const Stage& stage, int nesting) override
    {
        if (nesting == 0) {
            m_stage = stage;
        }
    }

    void stageEnded(const StateSource& state) override { m_see(m_stage, state); }

private:
    Inspector::See m_see;
    Stage m_stage = {};
};

int levelAfter(const Stage& stage)
{
    return stage.level + (stage.kind == Stage::Kind::Restrict ? 1 : 0);
}

} // namespace

void Inspector::replay(const Vector& x, const See& see) const
{
    StateObserver observer([&](const Stage& stage, const StateSource& state) {
        see(stage, [&] {
            LevelState whole = state();
            if (whole.level == 0) {
                whole.residual = m_setup->residualOf(whole.x);
            }
            return whole;
        });
    });
    Vector iterate = x;
    m_setup->method->step(m_setup->problem->rhs, iterate);
}

Inspection Inspector::inspect(const Vector& x, int index)
{
    Inspection inspection{{}, 0};
    std::map<int, LevelState> latest = {{0, {0, x, m_setup->residualOf(x)}}};
    LevelState before;
    StageTracer tracer;
    int count = 0;
    int levelReached = 0;
    replay(x, [&](const Stage& stage, const StateSource& state) {
        if (count++ <= index) {
            before = latest.contains(stage.level) ? latest[stage.level] : state();
            levelReached = levelAfter(stage);
            latest[levelReached] = state();
        }
    });
    inspection.stages = tracer.take();
    inspection.index = std::min(index, static_cast<int>(inspection.stages.size()) - 1);
    inspection.before = errorIn(before);
    inspection.after = errorIn(latest[levelReached]);
    inspection.x = latest[0].x;
    return inspection;
}

LevelError Inspector::errorIn(const LevelState& state)
{
    if (std::optional<Vector> error = state.level == 0 ? m_setup->errorOf(state.x) : std::nullopt) {
        return {0, std::move(*error)};
    }
    const OperatorPtr& a = m_setup->anatomy.levels[state.level].matrix;
    if (!m_solvers.contains(state.level)) {
        m_solvers[state.level] = state.level == 0 ? nullptr : directSolverWithin(briefBudget, a);
    }
    if (!m_solvers[state.level]) {
        return {state.level, state.residual, true};
    }
    Vector error(a->size());
    m_solvers[state.level]->apply(-state.residual, error);
    a->nullSpace().right.removeFrom(error);
    return {state.level, error};
}

int Inspector::worstStage(const Vector& x) const
{
    std::map<int, double> norms = {{0, safeNorm(m_setup->residualOf(x))}};
    int index = 0;
    int worst = 0;
    double worstGrowth = 0;
    replay(x, [&](const Stage& stage, const StateSource& state) {
        const double norm = safeNorm(state().residual);
        // A restriction begins a new equation, so there is nothing to compare it with.
        const double growth =
            stage.kind == Stage::Kind::Restrict || norms[stage.level] == 0 ? 0 : norm / norms[stage.level];
        if (std::isfinite(worstGrowth) && (!std::isfinite(norm) || growth > worstGrowth)) {
            worstGrowth = std::isfinite(norm) ? growth : INFINITY;
            worst = index;
        }
        norms[levelAfter(stage)] = norm;
        ++index;
    });
    return worst;
}

} // namespace solverscope
