#pragma once

#include "workbench/lesson/lesson.h"

// The lessons that come with the program, and the user's own.
namespace solverscope {

struct CourseEntry {
    std::string name;
    std::string title;
    std::string summary;
};

/// In the order in which they are meant to be taken.
[[nodiscard]] std::vector<CourseEntry> course();
[[nodiscard]] std::vector<std::string> lessonNames();
[[nodiscard]] bool isInCourse(const std::string& name);

/// One of the course by its name, or a file. Throws an `InputError` that names the step at fault.
[[nodiscard]] Lesson openLesson(const std::string& nameOrPath);

/// Appends to the lesson in that file, or begins one that is named after it. Returns the lesson as it now
/// stands.
Lesson addStepToFile(const LessonStep& step, const std::string& path);

} // namespace solverscope
