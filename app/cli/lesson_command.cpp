#include "app/cli/commands.h"
#include "app/cli/qt_start.h"
#include "app/export/exports.h"
#include "app/library/course.h"
#include "solvers/io/json.h"
#include "solvers/io/markup.h"
#include "solvers/platform/text.h"
#include "widgets/views/view_catalogue.h"

#include "app/export/web_site.h"
#include <fmt/format.h>

namespace solverscope {
namespace {

void printCourse(bool asJson)
{
    Json list = Json::array();
    std::string text;
    for (const auto& [name, title, summary] : course()) {
        list.push_back({{"name", name}, {"title", title}, {"summary", summary}});
        text += fmt::format("{:<14} {}\n", name, title);
    }
    print(asJson ? printable({{"lessons", list}}) : text);
}

std::string stepAsText(const LessonStep& step, int number, const std::vector<Verdict>& verdicts)
{
    std::string text =
        fmt::format("\n{}. {}\n\n{}\n", number, withoutControls(step.title), lessonPlainText(step.text));
    text += step.code.empty() ? "" : "\n" + step.code + "\n";
    if (const std::optional<Goal>& goal = step.goal) {
        text += fmt::format("\nGoal: {}\nYou may change {}.\n", lessonPlainText(goal->text),
                            withoutControls(joined(goal->changeable)));
        text += goal->hint.empty() ? "" : "Hint: " + lessonPlainText(goal->hint) + "\n";
    }
    text += step.question.empty() ? "" : "\nPredict: " + lessonPlainText(step.question) + "\n";
    text += "\n    " + withoutControls(commandFor(step.document)) + "\n";
    text += step.answer.empty() ? "" : "\nAnswer: " + lessonPlainText(step.answer) + "\n";
    text += verdicts.empty() ? "" : "\n";
    for (const auto& [claim, value, holds] : verdicts) {
        text += withoutControls(fmt::format("    {}  {}: {} = {} {}\n", holds ? "holds" : "FAILS", claim.text,
                                            claim.measure, formatNumber(value, 6), claim.settings));
    }
    return text;
}

void warnOfUnknownCommands(const LessonStep& step, int number)
{
    const Goal goal = step.goal.value_or(Goal());
    for (const std::string& text : {step.text, step.question, goal.text, goal.hint, step.answer}) {
        for (const std::string& command : unknownCommandsIn(text)) {
            printAside(fmt::format("warning: step {} has the unknown command {}, which is shown as typed",
                                   number, command));
        }
    }
}

Json stepAsJson(const LessonStep& step, const std::vector<Verdict>& verdicts)
{
    Json json = {{"title", step.title},
                 {"text", lessonPlainText(step.text)},
                 {"question", lessonPlainText(step.question)},
                 {"answer", lessonPlainText(step.answer)},
                 {"command", commandFor(step.document)},
                 {"views", step.document.focus.views}};
    if (!step.code.empty()) {
        json["code"] = step.code;
    }
    if (const std::optional<Goal>& goal = step.goal) {
        json["goal"] = {{"text", lessonPlainText(goal->text)},
                        {"reach", goal->conditions},
                        {"change", goal->changeable},
                        {"hint", lessonPlainText(goal->hint)},
                        {"solution", toWords(goal->solution)}};
    }
    for (const auto& [claim, value, holds] : verdicts) {
        json["claims"].push_back({{"text", claim.text},
                                  {"measure", claim.measure},
                                  {"settings", claim.settings},
                                  {"value", value},
                                  {"holds", holds}});
    }
    return json;
}

void addStepFrom(const Arguments& arguments)
{
    const auto last = [&](const char* option) {
        return arguments.has(option) ? arguments.values(option).back() : "";
    };
    LessonStep step{last("--add"), last("--text"), last("--question"), last("--answer"),
                    arguments.has("--from") ? openDocument(last("--from"), arguments.assignments())
                                            : withSuitableSolver({}, arguments.assignments())};
    if (arguments.has("--views")) {
        step.document.focus.views = parseViewNames("--views", last("--views"));
    }
    checkViews(step.document);
    const Lesson lesson = addStepToFile(step, arguments.file().value());
    print(
        fmt::format("{} has {}\n", arguments.file().value(), formatCount(std::ssize(lesson.steps), "step")));
}

int printAttempt(const LessonStep& step, const Goal& goal, const Arguments& arguments)
{
    const Experiment& start = step.document.experiment;
    const GoalProgress progress = progressOf(goal, start, start.with(arguments.assignments()));
    if (!progress.obstacle.empty()) {
        throw InputError(progress.obstacle);
    }
    Json json = {{"met", progress.isMet()}};
    std::string text;
    for (const auto& [wanted, found, value, holds] : progress.lines) {
        json["conditions"].push_back({{"wanted", wanted}, {"value", value}, {"holds", holds}});
        text += fmt::format("{}  {}: {}\n", holds ? "holds" : "FAILS", withoutControls(wanted), found);
    }
    text += progress.isMet() ? "\nReached. " + lessonPlainText(step.answer) + "\n" : "";
    print(arguments.has("--json") ? printable(json) : text);
    return progress.isMet() ? Success : NotConverged;
}

void exportLesson(Lesson lesson, std::optional<int> only, const std::vector<Export>& exports)
{
    std::vector<Export> ofStep = exports;
    std::erase_if(ofStep, [](const Export& one) { return one.what == "web"; });
    if (!ofStep.empty() && !only) {
        throw InputError("--export needs --step, to say which one; or write all steps with web=FOLDER");
    }
    if (only) {
        lesson = {lesson.title, lesson.summary, {lesson.steps.at(*only - 1)}};
    }
    if (!ofStep.empty()) {
        const Document& document = lesson.steps.front().document;
        ExportSource source = sourceOf(document, setUp(document.experiment));
        writeExports(source, ofStep);
    }
    for (const Export& target : exports) {
        if (target.what == "web") {
            const OffscreenPainting painting;
            writeLessonPages(lesson, target.path);
        }
    }
}

int printOrExportCourse(const Arguments& arguments)
{
    const std::vector<Export> exports = arguments.exports();
    const auto otherOptions =
        arguments.optionCount() - (arguments.has("--json") ? 1 : 0) - (exports.empty() ? 0 : 1);
    if (!arguments.assignments().empty() || otherOptions > 0 ||
        std::ranges::count(exports, "web", &Export::what) < std::ssize(exports)) {
        throw InputError("name a lesson or its file; 'solverscope lesson' lists the course");
    }
    for (const Export& target : exports) {
        const OffscreenPainting painting;
        writeCoursePages(target.path);
    }
    printCourse(arguments.has("--json"));
    return Success;
}

int printLesson(const Arguments& arguments)
{
    if (!arguments.file()) {
        return printOrExportCourse(arguments);
    }
    if (arguments.has("--add")) {
        addStepFrom(arguments);
        return Success;
    }
    const Lesson lesson = openLesson(arguments.file().value());
    const std::optional<int> only = arguments.count("--step", 1, static_cast<int>(lesson.steps.size()));
    if (!arguments.assignments().empty()) {
        const LessonStep& step = lesson.steps.at(only.value_or(1) - 1);
        if (!only || !step.goal || arguments.has("--export")) {
            throw InputError("settings go with --add TITLE, which makes a step of them, or alone with the "
                             "--step that has a goal");
        }
        return printAttempt(step, *step.goal, arguments);
    }
    exportLesson(lesson, only, arguments.exports());
    std::string text = withoutControls(lesson.title) + "\n";
    Json json = {{"title", lesson.title}, {"summary", lesson.summary}};
    bool allHold = true;
    for (int number = only.value_or(1); number <= only.value_or(static_cast<int>(lesson.steps.size()));
         ++number) {
        const LessonStep& step = lesson.steps[number - 1];
        const std::vector<Verdict> verdicts =
            arguments.has("--check") ? checkClaims(step) : std::vector<Verdict>();
        if (arguments.has("--check")) {
            warnOfUnknownCommands(step, number);
        }
        allHold = allHold && std::ranges::all_of(verdicts, &Verdict::holds);
        text += stepAsText(step, number, verdicts);
        json["steps"].push_back(stepAsJson(step, verdicts));
    }
    print(arguments.has("--json") ? printable(json) : text);
    return allHold ? Success : NotConverged;
}

} // namespace

Command lessonCommand()
{
    return {"lesson",
            "[NAME | FILE] [KEY=VALUE ...]",
            "Lists the course, prints or publishes a lesson, or adds a step to one.",
            {{{"--check", "", "Runs its claims."}},
             jsonOption(),
             {{"--step", "K", "Takes that step alone; settings then try its goal."}},
             exportOption("--export", "Writes the views of that step, or web=FOLDER."),
             {{"--add", "TITLE", "Appends a step with the given settings to FILE."}},
             {{"--text", "T", "The text of the new step."}},
             {{"--question", "T", "Its question."}},
             {{"--answer", "T", "The answer to that."}},
             {{"--views", "A,B", "Its views."}, viewNames},
             {{"--from", "FILE", "The experiment that it starts from."}}},
            printLesson,
            lessonNames};
}

} // namespace solverscope
