#pragma once

#include "solvers/linalg/algebra.h"

#include <functional>
#include <string>

namespace solverscope {

// How a step of a multilevel method is watched from outside. The method announces its stages, each wrapper
// around it says what the states mean for its own equation, and observers listen. All of it belongs to the
// calling thread.

class Method;

/// One stage of a step. Level 0 is the finest.
struct Stage {
    enum class Kind { PreSmooth, Restrict, Solve, Prolong, PostSmooth };

    Kind kind;
    int level;
    int sweeps = 0;
    /// The method that performs it, and whose levels `level` counts.
    const Method* owner = nullptr;
    /// The stages that other methods performed during this one. A `StageTracer` fills them in.
    std::vector<Stage> children = {};
    /// Its owner's words for it; empty for those of multigrid. A `StageTracer` fills them in.
    std::string description = {};

    bool operator==(const Stage&) const = default;
};

/// Where the solution of one level's equation stands.
struct LevelState {
    int level = 0;
    Vector x = {};
    /// Empty on level 0, where the observer forms it from x and the equation that it knows.
    Vector residual = {};
};
using StateSource = std::function<LevelState()>;

/// Is told of the calling thread's stages for as long as it lives.
class StageObserver {
public:
    StageObserver();
    StageObserver(const StageObserver&) = delete;
    StageObserver& operator=(const StageObserver&) = delete;
    virtual ~StageObserver();

    /// `nesting` counts the stages that are under way around this one.
    virtual void stageBegan(const Stage& /*stage*/, int /*nesting*/) {}
    /// For the outermost stages only. `state` gives that of the level on which the stage has left the step.
    virtual void stageEnded(const StateSource& /*state*/) {}
    /// A Krylov method has finished one application of its preconditioner.
    virtual void applicationEnded() {}
};

/// A stage under way. Stages that begin before it ends are its children.
class RunningStage {
public:
    /// Throws `Cancelled` if the work is no longer wanted.
    RunningStage(const Method& owner, Stage::Kind kind, int level, int sweeps = 0);
    RunningStage(const RunningStage&) = delete;
    RunningStage& operator=(const RunningStage&) = delete;
    ~RunningStage();

    /// `state` is called only if an observer wants it.
    template <class State>
    void end(const State& state)
    {
        endWith(std::cref(state));
    }

private:
    void endWith(const StateSource& state);

    bool m_hasEnded = false;
};

/// While it lives, `transform` turns the states of the method that is being called into those of its caller.
class StateTransform {
public:
    /// `transform(LevelState&)` must outlive this object.
    template <class Transform>
    explicit StateTransform(const Transform& transform)
        : m_transform(std::cref(transform)), m_outer(install(this))
    {
    }
    StateTransform(const StateTransform&) = delete;
    StateTransform& operator=(const StateTransform&) = delete;
    ~StateTransform() { install(m_outer); }

    /// Applies this transform and then those of the callers further out.
    void applyAll(LevelState& state) const;

private:
    /// Returns the transform that was the innermost before.
    static const StateTransform* install(const StateTransform* innermost);

    std::function<void(LevelState&)> m_transform;
    const StateTransform* m_outer;
};

void announceEndOfApplication();
/// Whether the calling thread has an observer.
[[nodiscard]] bool areStagesObserved();

/// "pre-smoothing on level 1"
[[nodiscard]] std::string wordsFor(const Stage& stage);

/// Records the tree of stages of one step or, under a Krylov method, of the first application of the
/// preconditioner.
class StageTracer : public StageObserver {
public:
    void stageBegan(const Stage& stage, int nesting) override;
    void applicationEnded() override { m_isComplete = true; }

    [[nodiscard]] std::vector<Stage> take() { return std::move(m_stages); }

private:
    std::vector<Stage> m_stages;
    int m_count = 0;
    bool m_isComplete = false;
};

/// The stages in these trees, at any depth.
[[nodiscard]] Index countOf(const std::vector<Stage>& stages);

} // namespace solverscope
