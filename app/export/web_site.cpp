#include "app/export/web_site.h"

#include "app/export/lesson_cover.h"
#include "app/export/web_frames.h"
#include "app/export/web_page.h"
#include "app/export/web_pictures.h"
#include "app/library/course.h"
#include "solvers/platform/monitor.h"
#include "widgets/figures/sweep_figure.h"
#include "widgets/figures/wording.h"

#include "widgets/figures/figure_style.h"
#include <QFile>
#include <fmt/format.h>

namespace solverscope {
namespace {

constexpr const char* firstPage = "index.html";
constexpr int stepsOfRun = 30;
constexpr int stepsOfLesson = 10;

/// Shows the progress through the pages, and not that of each run.
class PageProgress : public Monitor {
public:
    void activityBegan(std::string_view /*activity*/) override {}
    void progressed(double /*fraction*/) override {}

    void begin(const std::string& title, double fraction)
    {
        Monitor::activityBegan("Drawing " + title);
        Monitor::progressed(fraction);
    }

private:
    MonitorScope m_scope{*this};
};

void publish(FolderContent site, const std::string& folder)
{
    for (const char* name : {"style.css", "player.js"}) {
        QFile file(QString(":/web/") + name);
        site[name] = file.open(QIODevice::ReadOnly) ? file.readAll().toStdString() : "";
    }
    checkpoint();
    writeFolder(folder, std::move(site));
}

/// With the files that it reads, if that is wanted and they are small enough.
std::string experimentFileOf(const Document& document, bool carriesFiles)
{
    const bool readsFiles = std::ranges::any_of(document.experiment.fields(), [](const Field& field) {
        return field.parameter.namesFile(field.value);
    });
    try {
        return toJson(document, "experiment.json", false, carriesFiles && readsFiles);
    } catch (const InputError&) {
        return toJson(document, "experiment.json");
    }
}

void publishReel(const Reel& reel, std::string title, const std::string& folder)
{
    checkWebFolder(folder);
    const Settings style = figureStyleFrom(reel.document.views);
    FolderContent site = {{"experiment.json", experimentFileOf(reel.document, style.flag("carry"))}};
    const Json data = addReel(reel, site);
    if (style.text("title") != "auto" && style.text("title") != "none") {
        title = style.text("title");
    } else if (title.empty()) {
        title = data.at("runs").at(data.at("own").get<std::size_t>()).at("heading");
    }
    site[firstPage] = runPage(title, data, "experiment.json");
    publish(std::move(site), folder);
}

Reel reelOf(const LessonStep& step)
{
    Reel reel{.document = step.document, .mostSteps = stepsOfLesson, .goal = step.goal};
    if (step.goal && reel.sliders.empty()) {
        reel.sliders.push_back(
            {"", "Settings", {{"the start", {}}, {toWords(step.goal->solution), step.goal->solution}}});
    }
    return reel;
}

/// The pages are NAME-1.html and so on. `share` is the part of the whole work before and after this lesson.
std::vector<WebLink> addSteps(const Lesson& lesson, const std::string& name,
                              const std::vector<WebLink>& trail, std::pair<double, double> share,
                              FolderContent& site)
{
    const auto count = static_cast<int>(lesson.steps.size());
    const auto pageOf = [&](int number) {
        return number < 1 || number > count ? firstPage : fmt::format("{}-{}.html", name, number);
    };
    PageProgress progress;
    std::vector<WebLink> links;
    for (int number = 1; number <= count; ++number) {
        const LessonStep& step = lesson.steps[number - 1];
        progress.begin(lesson.title, std::lerp(share.first, share.second, (number - 1.0) / count));
        const std::string experimentFile = fmt::format("{}-{}.json", name, number);
        try {
            site[experimentFile] = experimentFileOf(step.document, true);
            const Json start = step.question.empty() ? Json::array() : addStartOf(step.whileAsking(), site);
            const Json reel = addReel(reelOf(step), site);
            site[pageOf(number)] =
                stepPage(step, {trail, name, number, count, pageOf(number - 1), pageOf(number + 1)}, reel,
                         start, experimentFile);
        } catch (const InputError& error) {
            throw InputError(fmt::format("{}, step {}", lesson.title, number), error.what());
        }
        links.push_back({pageOf(number), step.title.empty() ? fmt::format("Step {}", number) : step.title});
    }
    return links;
}

Panel sweepPanelAt(const Sweep& sweep, const SweepResult& result, const Experiment& experiment)
{
    Panel panel{qt(sweep.measureTitle()), sweepFigure(sweep, result)};
    if (panel.figure.charts.empty()) {
        return panel;
    }
    Chart& chart = panel.figure.charts.front();
    const auto placeOn = [&](const SweepAxis& axis) {
        const double value = experiment.settings().number(axis.key);
        return axis.isLogarithmic ? std::log10(value) : value;
    };
    const Stroke cursor{Ink::Green, 1.5, Qt::DashLine};
    const double x = placeOn(sweep.axes.front());
    chart.layers.emplace_back(Curve{segment({x, chart.y.range.low}, {x, chart.y.range.high}), cursor});
    if (sweep.axes.size() > 1) {
        const double y = placeOn(sweep.axes.back());
        chart.layers.emplace_back(Curve{segment({chart.x.range.low, y}, {chart.x.range.high, y}), cursor});
    }
    panel.figure.legend.push_back({"this run", cursor});
    return panel;
}

} // namespace

void checkWebFolder(const std::string& folder)
{
    checkFolder(folder, firstPage);
}

void writeRunPages(const Document& document, const std::string& folder)
{
    publishReel({document, stepsOfRun}, document.title, folder);
}

void writeSweepPages(const Sweep& sweep, const SweepResult& result, Document document,
                     const std::string& folder)
{
    if (!result.best) {
        throw InputError("no point of the sweep has a value yet");
    }
    document.experiment = sweep.experiment.with(assignmentsOf(settingsAt(sweep, result.best->at)));
    document.views[sliderKey] = sliderWordsFor(sweep);
    document.focus = {.views = document.focus.views.empty() ? std::vector<std::string>{"error", "convergence"}
                                                            : document.focus.views};
    std::vector<std::string> keys;
    std::ranges::transform(sweep.axes, std::back_inserter(keys), &SweepAxis::key);
    publishReel(
        {.document = document,
         .mostSteps = stepsOfLesson,
         .overview = [&](const Experiment& experiment) { return sweepPanelAt(sweep, result, experiment); }},
        "A sweep over " + joined(keys, " and "), folder);
}

void writeLessonPages(const Lesson& lesson, const std::string& folder)
{
    checkWebFolder(folder);
    FolderContent site;
    const std::vector<WebLink> steps = addSteps(lesson, "step", {{firstPage, lesson.title}}, {0, 1}, site);
    site[firstPage] = lessonPage(lesson, steps);
    publish(std::move(site), folder);
}

void writeCoursePages(const std::string& folder)
{
    checkWebFolder(folder);
    FolderContent site;
    std::vector<ListedLesson> listed;
    const double share = 1.0 / static_cast<double>(course().size());
    for (const auto& [name, title, summary] : course()) {
        const Lesson lesson = openLesson(name);
        const double done = share * static_cast<double>(listed.size());
        const std::vector<WebLink> steps = addSteps(
            lesson, name, {{firstPage, "Course"}, {name + "-1.html", title}}, {done, done + share}, site);
        listed.push_back(
            {name, {steps.front().file, title}, summary, addImage(coverOf(lesson, false), site)});
    }
    site[firstPage] = coursePage(listed);
    publish(std::move(site), folder);
}

} // namespace solverscope
