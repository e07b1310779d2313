#include "workbench/lesson/lesson.h"

#include "solvers/platform/files.h"
#include "solvers/platform/text.h"
#include "workbench/documents/document_json.h"
#include "workbench/documents/migration.h"
#include "workbench/documents/record.h"
#include "workbench/documents/workload.h"
#include "workbench/study/measurer.h"

#include <fmt/format.h>

#include "workbench/study/slider.h"
#include <cmath>

namespace solverscope {
namespace {

std::string proseIn(const Record& record, const char* key)
{
    constexpr std::size_t longest = 10'000;
    std::string text = record.text(key);
    if (text.size() > longest) {
        throw InputError(
            record.placeOf(key),
            fmt::format("this is longer than {} bytes; cut it into several steps", formatCount(longest)));
    }
    return text;
}

void requireFilesBeside(const Experiment& experiment, const std::string& path)
{
    for (const Field& field : experiment.fields()) {
        if (field.parameter.namesFile(field.value) && !isInFolderOf(toText(field.value), path)) {
            throw InputError(field.key, "a lesson reads no file outside its own folder; put " +
                                            inQuotes(fileName(toText(field.value))) +
                                            " beside it, and open it from there");
        }
    }
}

/// From a whole `experiment`, or from the shorter `settings`, `pins` and `views`.
Document documentOfStep(const Record& record, const Json& json, const std::string& path)
{
    Document document = record.has("experiment") ? documentFromJson(json.at("experiment"), path) : Document();
    document = withSuitableSolver(document, record.settings(),
                                  Rescue::No); // A step may mean to show a cycle that diverges.
    document.experiment = withPathsFrom(document.experiment, path);
    for (const Json& changes : record.list("pins", false)) {
        document.pins.push_back(
            withPathsFrom(document.experiment.with(Record::settingsIn(changes, "pins")), path));
    }
    for (const Json& view : record.list("views", false)) {
        document.focus.views.push_back(lowerCase(trimmed(scalarText(view, "views"))));
    }
    requireFilesBeside(document.experiment, path);
    for (const Experiment& pin : document.pins) {
        requireFilesBeside(pin, path);
    }
    return document;
}

Goal goalIn(const Json& json)
{
    const Record record(json, "goal", {"text", "reach", "change", "hint", "solution"});
    const auto wordsIn = [&](const char* key) {
        std::vector<std::string> words;
        std::ranges::transform(record.list(key), std::back_inserter(words), [&](const Json& word) {
            return lowerCase(trimmed(scalarText(word, record.placeOf(key))));
        });
        return words;
    };
    return {proseIn(record, "text"), wordsIn("reach"), wordsIn("change"), proseIn(record, "hint"),
            record.has("solution") ? Record::settingsIn(json.at("solution"), "goal, solution")
                                   : Assignments()};
}

Json stepToJson(const LessonStep& step, const std::string& path)
{
    Json json = {
        {"title", step.title}, {"text", step.text}, {"question", step.question}, {"answer", step.answer}};
    if (!step.code.empty()) {
        json["code"] = step.code;
    }
    if (const std::optional<Goal>& goal = step.goal) {
        json["goal"] = {{"text", goal->text},
                        {"reach", goal->conditions},
                        {"change", goal->changeable},
                        {"hint", goal->hint},
                        {"solution", toWords(goal->solution)}};
    }
    json["experiment"] = documentToJson(step.document, path);
    return json;
}

LessonStep lessonStepIn(const Json& json, const std::string& path, Workload& workload)
{
    const Record record(json, {},
                        {"title", "text", "question", "answer", "experiment", "settings", "pins", "views",
                         "slider", "goal", "code"});
    workload.add(3 + 2 * record.list("pins", false).size());
    LessonStep step{proseIn(record, "title"), proseIn(record, "text"), proseIn(record, "question"),
                    proseIn(record, "answer"), documentOfStep(record, json, path)};
    step.code = proseIn(record, "code");
    if (record.has("slider")) {
        step.document.views[sliderKey] = record.text("slider");
    }
    std::ignore = slidersOf(step.document);
    if (record.has("goal")) {
        if (!step.question.empty()) {
            throw InputError("a step has a question or a goal, not both");
        }
        step.goal = goalIn(json.at("goal"));
        workload.add(step.goal->conditions.size());
        checkGoal(*step.goal, step.document.experiment);
        requireFilesBeside(step.document.experiment.with(step.goal->solution), path);
    }
    workload.add(step.claims().size() + step.document.pins.size());
    for (const Claim& claim : step.claims()) {
        if (claim.measure.empty()) {
            throw InputError("the claim " + inQuotes(claim.text) +
                             " has no measure; write [[TEXT @ MEASURE]]");
        }
        const Experiment experiment = step.document.experiment.with(claim.settings);
        requireFilesBeside(experiment, path);
        Measurer::check(claim.measure, {}, experiment);
    }
    return step;
}

/// Whether `value` rounds to the digits of `printed`; empty if that is no number.
std::optional<bool> roundsTo(double value, std::string printed)
{
    std::erase(printed, ',');
    if (constexpr std::string_view minus = "−"; printed.starts_with(minus)) {
        printed.replace(0, minus.size(), "-");
    }
    const std::optional<double> number = parseNumber(printed);
    if (!number) {
        return std::nullopt;
    }
    // One unit of the last digit is the same text with a 1 there and zeros before it.
    const std::size_t last = printed.find_last_of("0123456789", printed.find_first_of("eE"));
    for (std::size_t k = 0; last != std::string::npos && k <= last; ++k) {
        printed[k] = printed[k] == '.' ? '.' : "01"[k == last ? 1 : 0];
    }
    return std::abs(value - *number) <= 0.5 * parseNumber(printed).value_or(0);
}

} // namespace

std::vector<Claim> LessonStep::claims() const
{
    std::vector<Claim> all;
    for (const std::string& part : {text, question, goal ? goal->text + goal->hint : "", answer}) {
        std::ranges::move(claimsIn(part), std::back_inserter(all));
    }
    return all;
}

Document LessonStep::whileAsking() const
{
    std::vector<std::string> views = document.focus.views;
    std::erase_if(views, [](const std::string& view) { return !canShowStart(view); });
    return {.experiment = document.experiment,
            .views = withoutOutcome(document.views),
            .focus = {.views = views.empty() ? std::vector<std::string>{"error"} : views, .step = 0}};
}

bool canShowStart(const std::string& view)
{
    return view == "error" || view == "spectrum" || view == "sparsity";
}

ViewSettings withoutOutcome(ViewSettings settings)
{
    settings.erase("view.error.show");
    settings.erase("view.spectrum.show");
    settings["view.sparsity.matrix"] = "A";
    return settings;
}

bool isLessonFile(const std::string& path)
{
    return isExperimentFile(path) && parseJsonObject(readJsonText(path), path).contains("steps");
}

Lesson parseLesson(std::string_view json, const std::string& path)
{
    const Json root = parseJsonObject(json, path);
    std::string place = path;
    try {
        const int version = checkFormatVersion(root, "lesson", lessonFormatVersion);
        const Record record(root, {}, {"version", "title", "summary", "cover", "steps"});
        Lesson lesson{proseIn(record, "title"), proseIn(record, "summary")};
        Workload workload;
        for (const Json& step : record.list("steps")) {
            place = fmt::format("{}, step {}", path, lesson.steps.size() + 1);
            Document& document = lesson.steps.emplace_back(lessonStepIn(step, path, workload)).document;
            document = migrated(document, version);
        }
        place = path;
        if (record.has("cover")) {
            const Record cover(root.at("cover"), "cover", {"step", "view"});
            lesson.coverStep = static_cast<int>(std::get<double>(cover.value(
                Parameter::integer("step", "", 1, {1, static_cast<double>(lesson.steps.size())}, ""))));
            lesson.coverView = lowerCase(cover.text("view"));
        }
        lesson.title = lesson.title.empty() ? fileName(path) : lesson.title;
        return lesson;
    } catch (const InputError& error) {
        throw InputError(place, error.what());
    }
}

Lesson readLesson(const std::string& path)
{
    return parseLesson(readJsonText(path), path);
}

void saveLesson(const Lesson& lesson, const std::string& path)
{
    Json root = {{"version", lessonFormatVersion}, {"title", lesson.title}, {"summary", lesson.summary}};
    if (lesson.coverStep > 1 || !lesson.coverView.empty()) {
        root["cover"] = {{"step", std::min<std::size_t>(lesson.coverStep, lesson.steps.size())},
                         {"view", lesson.coverView}};
    }
    for (const LessonStep& step : lesson.steps) {
        root["steps"].push_back(stepToJson(step, path));
    }
    const std::string json = printable(root);
    std::ignore = parseLesson(json, path);
    writeFile(path, json);
}

std::vector<Verdict> checkClaims(const LessonStep& step)
{
    std::map<std::string, Measurer> runs;
    std::vector<Verdict> verdicts;
    for (const Claim& claim : step.claims()) {
        Measurer& run =
            runs.try_emplace(claim.settings, step.document.experiment.with(claim.settings)).first->second;
        const double value = run.evaluate(claim.measure);
        // A comparison gives 1 or 0; any other value is a measure that was meant for a number.
        verdicts.push_back({claim, value, roundsTo(value, claim.text).value_or(value == 1)});
    }
    if (const std::optional<Goal>& goal = step.goal) {
        const Experiment& start = step.document.experiment;
        for (const bool isSolved : {false, true}) {
            const Assignments changes = isSolved ? goal->solution : Assignments();
            const GoalProgress progress = progressOf(*goal, start, start.with(changes));
            verdicts.push_back(
                {{isSolved ? "the solution meets the goal" : "the start does not meet the goal",
                  joined(goal->conditions, " && "), toWords(changes)},
                 progress.isMet() ? 1.0 : 0.0,
                 progress.obstacle.empty() && progress.isMet() == isSolved});
        }
    }
    return verdicts;
}

} // namespace solverscope
