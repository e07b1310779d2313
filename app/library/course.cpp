#include "app/library/course.h"

#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <QDir>
#include <QJsonDocument>
#include <fmt/format.h>

namespace solverscope {
namespace {

/// By their names, which follow the number that orders them.
std::vector<std::pair<std::string, QByteArray>> courseFiles()
{
    std::vector<std::pair<std::string, QByteArray>> files;
    for (const QFileInfo& entry : QDir(":/lessons").entryInfoList(QDir::Files, QDir::Name)) {
        if (QFile file(entry.filePath()); file.open(QIODevice::ReadOnly)) {
            files.emplace_back(entry.baseName().section('-', 1).toStdString(), file.readAll());
        }
    }
    return files;
}

std::vector<CourseEntry> readCourse()
{
    std::vector<CourseEntry> entries;
    for (const auto& [name, json] : courseFiles()) {
        const QJsonDocument lesson = QJsonDocument::fromJson(json);
        entries.push_back(
            {name, lesson["title"].toString().toStdString(), lesson["summary"].toString().toStdString()});
    }
    return entries;
}

Lesson uncheckedLesson(const std::string& nameOrPath)
{
    std::vector<std::string> names;
    for (const auto& [name, json] : courseFiles()) {
        if (name == nameOrPath) {
            return parseLesson(json.toStdString(), name);
        }
        names.push_back(name);
    }
    if (nameOrPath.find_first_of("./") == std::string::npos && !QFile::exists(qt(nameOrPath))) {
        throw InputError("unknown lesson " + inQuotes(nameOrPath) + "; did you mean '" +
                         nearest(nameOrPath, names) + "'? 'solverscope lesson' lists them");
    }
    return readLesson(nameOrPath);
}

} // namespace

std::vector<CourseEntry> course()
{
    // The panel, the menu and each opening of a lesson all ask for it.
    static const std::vector<CourseEntry> entries = readCourse();
    return entries;
}

std::vector<std::string> lessonNames()
{
    std::vector<std::string> names;
    std::ranges::transform(course(), std::back_inserter(names), &CourseEntry::name);
    return names;
}

bool isInCourse(const std::string& name)
{
    return std::ranges::count(course(), name, &CourseEntry::name) > 0;
}

Lesson openLesson(const std::string& nameOrPath)
{
    Lesson lesson = uncheckedLesson(nameOrPath);
    if (!lesson.coverView.empty()) {
        std::ignore = matchChoice(nameOrPath + ": cover, view", lesson.coverView, viewNames());
    }
    for (std::size_t k = 0; k < lesson.steps.size(); ++k) {
        try {
            checkViews(lesson.steps[k].document);
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}, step {}", nameOrPath, k + 1), error.what());
        }
    }
    return lesson;
}

Lesson addStepToFile(const LessonStep& step, const std::string& path)
{
    const QFileInfo file(qt(path));
    Lesson lesson = file.exists() ? openLesson(file.absoluteFilePath().toStdString())
                                  : Lesson{file.completeBaseName().toStdString()};
    lesson.steps.push_back(step);
    saveLesson(lesson, path);
    return lesson;
}

} // namespace solverscope
