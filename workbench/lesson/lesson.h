#pragma once

#include "workbench/documents/document.h"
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

    [[nodiscard]] std::vector<Claim> claims() const;
    bool operator==(const LessonStep&) const = default;
};

struct Lesson {
    std::string title;
    std::string summary = {};
    std::vector<LessonStep> steps = {};

    bool operator==(const Lesson&) const = default;
};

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

/// Runs the step, and whatever variations its claims name.
[[nodiscard]] std::vector<Verdict> checkClaims(const LessonStep& step);

} // namespace solverscope
