#pragma once

#include "workbench/documents/document.h"
#include "workbench/lesson/goal.h"
#include "workbench/lesson/lesson_text.h"

namespace solverscope {

inline constexpr int lessonFormatVersion = 2;

struct LessonStep {
    std::string title;
    /// These three are in the markup of lesson_text.h.
    std::string text = {};
    /// If there is one, the run waits until the reader has made a prediction.
    std::string question = {};
    std::string answer = {};
    /// The experiment; its focus has the views to look at.
    Document document = {};
    /// A step has a goal or a question, not both. The answer is shown when the goal is met.
    std::optional<Goal> goal = {};
    /// A listing to read. Nothing ever runs it.
    std::string code = {};

    [[nodiscard]] std::vector<Claim> claims() const;
    /// What is shown while its question is open: those of its views that can show the start, or else the
    /// error.
    [[nodiscard]] Document whileAsking() const;
    bool operator==(const LessonStep&) const = default;
};

struct Lesson {
    std::string title;
    std::string summary = {};
    std::vector<LessonStep> steps = {};
    /// The step, counted from 1, whose first view, or the one named, is its picture in a list.
    int coverStep = 1;
    std::string coverView = {};

    bool operator==(const Lesson&) const = default;
};

/// Whether the view tells nothing of the method at step 0, once `withoutOutcome` has set it.
[[nodiscard]] bool canShowStart(const std::string& view);
[[nodiscard]] ViewSettings withoutOutcome(ViewSettings settings);

/// Whether the file holds a lesson rather than anything else.
[[nodiscard]] bool isLessonFile(const std::string& path);

/// Checks every setting and claim, and computes nothing. `path` names the text in messages. A step may name
/// files only within the folder of `path`, so that a shared lesson reads nothing else.
[[nodiscard]] Lesson parseLesson(std::string_view json, const std::string& path);
[[nodiscard]] Lesson readLesson(const std::string& path);
/// With every setting. Throws an `InputError`, and writes nothing, if it could not be read again.
void saveLesson(const Lesson& lesson, const std::string& path);

struct Verdict {
    Claim claim;
    double value;
    bool holds;
};

/// Runs the step, and whatever variations its claims name. A goal claims that the start does not meet it, and
/// that its solution does.
[[nodiscard]] std::vector<Verdict> checkClaims(const LessonStep& step);

} // namespace solverscope
