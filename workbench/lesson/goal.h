#pragma once

#include "solvers/experiment/experiment.h"

namespace solverscope {

/// What the reader of a step is to achieve, by changing some of its settings.
struct Goal {
    /// This and the hint are in the markup of lesson_text.h.
    std::string text;
    /// Each is "MEASURE < NUMBER" or "MEASURE > NUMBER"; see `Measurer`.
    std::vector<std::string> conditions = {};
    /// These settings, and all below them.
    std::vector<std::string> changeable = {};
    std::string hint = {};
    /// Changes that reach it.
    Assignments solution = {};

    [[nodiscard]] bool allows(const std::string& key) const;
    bool operator==(const Goal&) const = default;
};

struct GoalProgress {
    struct Line {
        /// "rate below 0.1"
        std::string wanted;
        /// The value, or why there is none.
        std::string found;
        double value;
        bool holds;
    };

    std::vector<Line> lines = {};
    /// Why the attempt does not count; empty if it does.
    std::string obstacle = {};

    [[nodiscard]] bool isMet() const;
};

/// Throws an `InputError` if the goal is malformed, or its solution changes what it may not. Computes
/// nothing.
void checkGoal(const Goal& goal, const Experiment& start);
/// Runs the attempt.
[[nodiscard]] GoalProgress progressOf(const Goal& goal, const Experiment& start, const Experiment& attempt);

} // namespace solverscope
