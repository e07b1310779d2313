#pragma once

#include "solvers/io/json.h"
#include "workbench/lesson/lesson.h"

namespace solverscope {

// The HTML of the web pages. All text that is given to these functions stays text.

struct WebLink {
    std::string file;
    std::string text;
};

/// Where a step stands in a site.
struct StepPlace {
    /// From the first page down to the lesson.
    std::vector<WebLink> trail;
    /// What the browser remembers the lesson by.
    std::string lesson;
    int number;
    int count;
    std::string previous;
    std::string next;
};

struct ListedLesson {
    std::string name;
    WebLink link;
    std::string summary;
    std::string cover;
};

/// `reel` is from `addReel`, and `start` from `addStartOf` if the step has a question.
[[nodiscard]] std::string stepPage(const LessonStep& step, const StepPlace& place, const Json& reel,
                                   const Json& start, const std::string& experimentFile);
[[nodiscard]] std::string runPage(const std::string& title, const Json& reel,
                                  const std::string& experimentFile);
[[nodiscard]] std::string lessonPage(const Lesson& lesson, const std::vector<WebLink>& steps);
[[nodiscard]] std::string coursePage(const std::vector<ListedLesson>& lessons);

} // namespace solverscope
