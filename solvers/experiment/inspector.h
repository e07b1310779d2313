#pragma once

#include "solvers/core/stages.h"
#include "solvers/experiment/setup.h"

namespace solverscope {

/// The error of one level's equation at one moment of a cycle.
struct LevelError {
    int level = 0;
    Vector values = {};
    /// True where the error would take too long to find, and the residual stands in.
    bool isResidual = false;
};

/// One stage of the step from some iterate.
struct Inspection {
    /// All stages of that step.
    std::vector<Stage> stages;
    int index;
    LevelError before = {};
    LevelError after = {};
    /// The iterate as it stands after the stage.
    Vector x = {};
};

/// Looks inside a step of a multilevel method. It repeats the step from its start for every question, so it
/// holds two states only, and going back gives the very same numbers.
class Inspector {
public:
    using See = std::function<void(const Stage&, const StateSource&)>;

    /// The set-up must have levels.
    explicit Inspector(SetupPtr setup) : m_setup(std::move(setup)) {}

    /// The stage with that index, or the last if there are fewer, of the method's step from x.
    [[nodiscard]] Inspection inspect(const Vector& x, int index);
    /// The first stage whose result is not finite, or else the one that enlarges the residual most.
    [[nodiscard]] int worstStage(const Vector& x) const;

    /// Calls `see(stage, state)` after each stage. States of level 0 hold the whole iterate.
    void replay(const Vector& x, const See& see) const;

private:
    [[nodiscard]] LevelError errorIn(const LevelState& state);

    SetupPtr m_setup;
    /// By level; null where a direct solve is too slow or fails.
    std::map<int, MethodPtr> m_solvers;
};

} // namespace solverscope
