#include "app/cli/commands.h"
#include "app/cli/qt_start.h"
#include "app/export/exports.h"
#include "app/library/course.h"
#include "solvers/io/json.h"
#include "solvers/io/markup.h"
#include "solvers/platform/text.h"
#include "widgets/views/view_catalogue.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

void printCourse(bool asJson)
{
    Json list = Json::array();
    std::string text;
    for (const auto& [name, title, summary] : course()) {
        list.push_back({{"name", name}, {"title", title}, {"summary", summary}});
        text += fmt::format("{:<12} {}\n", name, title);
    }
    print(asJson ? printable({{"lessons", list}}) : text);
}

std::string stepAsText(const LessonStep& step, int number, const std::vector<Verdict>& verdicts)
{
    std::string text =
        fmt::format("\n{}. {}\n\n{}\n", number, withoutControls(step.title), lessonPlainText(step.text));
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

Json stepAsJson(const LessonStep& step, const std::vector<Verdict>& verdicts)
{
    Json json = {{"title", step.title},
                 {"text", lessonPlainText(step.text)},
                 {"question", lessonPlainText(step.question)},
                 {"answer", lessonPlainText(step.answer)},
                 {"command", commandFor(step.document)},
                 {"views", step.document.focus.views}};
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

int printLesson(const Arguments& arguments)
{
    if (!arguments.file()) {
        if (!arguments.assignments().empty() || arguments.optionCount() > (arguments.has("--json") ? 1 : 0)) {
            throw InputError("name a lesson or its file; 'solverscope lesson' lists the course");
        }
        printCourse(arguments.has("--json"));
        return Success;
    }
    if (arguments.has("--add")) {
        addStepFrom(arguments);
        return Success;
    }
    if (!arguments.assignments().empty() || (arguments.has("--export") && !arguments.has("--step"))) {
        throw InputError(arguments.has("--export")
                             ? "--export needs --step, to say which one"
                             : "settings go with --add TITLE, which makes a step of them");
    }
    const Lesson lesson = openLesson(arguments.file().value());
    const std::optional<int> only = arguments.count("--step", 1, static_cast<int>(lesson.steps.size()));
    if (arguments.has("--export")) {
        const std::vector<Export> exports = arguments.exports();
        const Document& document = lesson.steps.at(only.value() - 1).document;
        ExportSource source = sourceOf(document, setUp(document.experiment));
        writeExports(source, exports);
    }
    std::string text = withoutControls(lesson.title) + "\n";
    Json json = {{"title", lesson.title}, {"summary", lesson.summary}};
    bool allHold = true;
    for (int number = only.value_or(1); number <= only.value_or(static_cast<int>(lesson.steps.size()));
         ++number) {
        const LessonStep& step = lesson.steps[number - 1];
        const std::vector<Verdict> verdicts =
            arguments.has("--check") ? checkClaims(step) : std::vector<Verdict>();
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
            "Lists the course, prints a lesson, or adds a step to one.",
            {{{"--check", "", "Runs its claims."}},
             jsonOption(),
             {{"--step", "K", "Takes that step alone."}},
             exportOption("--export", "Writes the views of that step."),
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
