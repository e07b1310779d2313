#include "solvers/core/stages.h"

#include "solvers/core/method.h"
#include "solvers/platform/monitor.h"

#include <array>
#include <utility>

namespace solverscope {
namespace {

struct ThreadStages {
    std::vector<StageObserver*> observers;
    const StateTransform* transform = nullptr;
    int nesting = 0;
};

ThreadStages& stagesOfThisThread()
{
    thread_local ThreadStages stages;
    return stages;
}

} // namespace

StageObserver::StageObserver()
{
    stagesOfThisThread().observers.push_back(this);
}

StageObserver::~StageObserver()
{
    std::erase(stagesOfThisThread().observers, this);
}

RunningStage::RunningStage(const Method& owner, Stage::Kind kind, int level, int sweeps)
{
    checkpoint();
    ThreadStages& thread = stagesOfThisThread();
    for (StageObserver* observer : thread.observers) {
        observer->stageBegan({kind, level, sweeps, &owner}, thread.nesting);
    }
    ++thread.nesting;
}

RunningStage::~RunningStage()
{
    stagesOfThisThread().nesting -= m_hasEnded ? 0 : 1;
}

void RunningStage::endWith(const StateSource& state)
{
    ThreadStages& thread = stagesOfThisThread();
    m_hasEnded = true;
    if (--thread.nesting > 0) {
        return;
    }
    const auto transformed = [&] {
        LevelState result = state();
        if (thread.transform != nullptr) {
            thread.transform->applyAll(result);
        }
        return result;
    };
    for (StageObserver* observer : thread.observers) {
        observer->stageEnded(std::cref(transformed));
    }
}

void StateTransform::applyAll(LevelState& state) const
{
    for (const StateTransform* next = this; next != nullptr; next = next->m_outer) {
        next->m_transform(state);
    }
}

const StateTransform* StateTransform::install(const StateTransform* innermost)
{
    return std::exchange(stagesOfThisThread().transform, innermost);
}

bool areStagesObserved()
{
    return !stagesOfThisThread().observers.empty();
}

std::string wordsFor(const Stage& stage)
{
    constexpr std::array doings = {"pre-smoothing on", "restricting from", "solving on", "prolonging to",
                                   "post-smoothing on"};
    return !stage.description.empty()
               ? stage.description
               : doings.at(static_cast<std::size_t>(stage.kind)) + (" level " + std::to_string(stage.level));
}

void announceEndOfApplication()
{
    if (const ThreadStages& thread = stagesOfThisThread(); thread.nesting == 0) {
        for (StageObserver* observer : thread.observers) {
            observer->applicationEnded();
        }
    }
}

void StageTracer::stageBegan(const Stage& stage, int nesting)
{
    constexpr int longestTrace = 20'000;
    m_isComplete = m_isComplete || m_count == longestTrace;
    // Children may take up half of the trace, so that they do not crowd out the stages that can be inspected.
    if (m_isComplete || (nesting > 0 && 2 * m_count > longestTrace)) {
        return;
    }
    std::vector<Stage>* siblings = &m_stages;
    for (int depth = 0; depth < nesting && !siblings->empty(); ++depth) {
        siblings = &siblings->back().children;
    }
    siblings->push_back(stage);
    siblings->back().description = stage.owner != nullptr ? stage.owner->describe(stage) : "";
    ++m_count;
}

Index countOf(const std::vector<Stage>& stages)
{
    Index count = std::ssize(stages);
    for (const Stage& stage : stages) {
        count += countOf(stage.children);
    }
    return count;
}

} // namespace solverscope
