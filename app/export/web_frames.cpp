#include "app/export/web_frames.h"

#include "app/export/web_pictures.h"
#include "solvers/platform/monitor.h"
#include "widgets/figures/figure_style.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <fmt/format.h>
#include <set>

namespace solverscope {
namespace {

/// The first half one by one, as most happens there, and the others evenly up to the last.
std::set<int> stepsToDraw(int last, int most)
{
    const int dense = most / 2;
    std::set<int> steps;
    for (int k = 0; k < most; ++k) {
        const auto spread =
            static_cast<int>(Index{k + 1 - dense} * (last + 1 - dense) / (most - dense)) + dense - 1;
        steps.insert(std::min(last, k < dense || last < most ? k : spread));
    }
    return steps;
}

Theme webThemeOf(const ViewSettings& settings)
{
    return {.isGreyscale = figureStyleFrom(settings).flag("greyscale")};
}

/// Draws the views of one run. Each picture goes into a list once, and frames refer to its place there.
class FramePainter {
public:
    FramePainter(ExportSource source, Json& pictures, FolderContent& site)
        : m_source(std::move(source)), m_pictures(&pictures), m_site(&site)
    {
        std::ranges::transform(m_source.viewsMeantBy("all"), std::back_inserter(m_views), makeView);
    }

    [[nodiscard]] Scene& scene() { return m_source.scene; }
    void addFixed(Panel panel) { m_fixed.push_back(placeOf(std::move(panel))); }

    [[nodiscard]] bool showsStages() const
    {
        return std::ranges::any_of(m_views, [](const ViewPtr& view) { return showsStage(*view); });
    }

    /// The places of the pictures of the scene as it stands.
    [[nodiscard]] std::vector<std::size_t> paint()
    {
        checkpoint();
        for (std::size_t k = 0; k < m_views.size(); ++k) {
            View& view = *m_views[k];
            if (k < m_latest.size() &&
                !(scene().inspection ? showsStage(view) : view.follows(View::Change::Step))) {
                continue;
            }
            const Settings settings = view.settingsFrom(m_source.settings);
            m_latest.resize(std::max(m_latest.size(), k + 1));
            m_latest[k] = placeOf({qt(view.titleFor(scene(), settings)), view.figure(scene(), settings),
                                   m_source.framings[view.about().name]});
        }
        std::vector<std::size_t> places = m_fixed;
        places.insert(places.end(), m_latest.begin(), m_latest.end());
        return places;
    }

private:
    static bool showsStage(const View& view)
    {
        const std::string& name = view.about().name;
        return name == "error" || name == "spectrum" || (name == "cycle" && view.follows(View::Change::Step));
    }

    std::size_t placeOf(Panel panel)
    {
        m_pictures->push_back(addPanel(std::move(panel), webThemeOf(m_source.settings), *m_site));
        return m_pictures->size() - 1;
    }

    ExportSource m_source;
    Json* m_pictures;
    FolderContent* m_site;
    std::vector<ViewPtr> m_views;
    std::vector<std::size_t> m_fixed;
    std::vector<std::size_t> m_latest;
};

Json stagesOf(FramePainter& painter, std::optional<int> wanted)
{
    constexpr int mostStages = 25;
    Scene& scene = painter.scene();
    const auto count = static_cast<int>(scene.snapshot->stages.size());
    std::set<int> indices = stepsToDraw(count - 1, mostStages);
    indices.insert(std::min(wanted.value_or(1), count) - 1);
    Inspector inspector(scene.setup);
    Json stages = Json::array();
    for (const int index : indices) {
        scene.inspection = std::make_shared<const Inspection>(inspector.inspect(*scene.snapshot->x, index));
        const Inspection& inspection = *scene.inspection;
        stages.push_back({{"stage", index + 1},
                          {"label", fmt::format("{} of {}: {}", index + 1, count,
                                                wordsFor(inspection.stages.at(inspection.index)))},
                          {"pictures", painter.paint()}});
    }
    scene.inspection.reset();
    return stages;
}

Json goalOf(const Reel& reel, const Goal& goal, const Experiment& attempt)
{
    const GoalProgress progress = progressOf(goal, reel.document.experiment, attempt);
    Json json = {{"met", progress.isMet()}, {"obstacle", progress.obstacle}, {"lines", Json::array()}};
    for (const GoalProgress::Line& line : progress.lines) {
        json["lines"].push_back({{"wanted", line.wanted}, {"found", line.found}, {"holds", line.holds}});
    }
    return json;
}

class ReelPainter {
public:
    ReelPainter(const Reel& reel, FolderContent& site) : m_reel(&reel), m_site(&site) {}

    [[nodiscard]] Json takePictures() { return std::move(m_pictures); }

    /// Only the document's own run has many steps, and stages.
    [[nodiscard]] Json paintRun(const Assignments& changes, bool isOwn)
    {
        Document document = m_reel->document.with(changes);
        const Focus& focus = m_reel->document.focus;
        document.focus.stage.reset();
        document.pins.resize(m_pins ? 0 : document.pins.size());
        m_setup = setUp(document.experiment, m_setup.get());
        ExportSource source = sourceOf(document, m_setup);
        source.scene.pins = m_pins.value_or(source.scene.pins);
        m_pins = source.scene.pins;
        completeFor("all", source);

        const History& history = *source.scene.history;
        const int shown = source.scene.snapshot->iteration;
        Json run = {{"heading", source.scene.heading().toStdString()},
                    {"command", commandFor({document.experiment})},
                    {"status", history.verdict()},
                    {"iterations", history.iterations()},
                    {"shown", shown},
                    {"notes", source.scene.notes()}};
        const int most = document.views.contains("figure.frames")
                             ? figureStyleFrom(document.views).integer("frames")
                             : m_reel->mostSteps;
        std::set<int> steps = stepsToDraw(history.iterations(), isOwn ? most : std::min(most, 4));
        steps.insert(shown);
        FramePainter painter(source, m_pictures, *m_site);
        if (m_reel->overview) {
            painter.addFixed(m_reel->overview(document.experiment));
        }
        run["frames"] =
            framesOf(painter, steps, isOwn ? std::optional(focus.stage ? shown : 0) : std::nullopt);
        if (m_reel->goal) {
            run["goal"] = goalOf(*m_reel, *m_reel->goal, document.experiment);
        }
        return run;
    }

private:
    Json framesOf(FramePainter& painter, const std::set<int>& steps, std::optional<int> staged)
    {
        Scene& scene = painter.scene();
        Recorder recorder(m_setup, 0);
        Json frames = Json::array();
        for (const int wanted : steps) {
            while (recorder.run().history().iterations() < wanted && !recorder.run().hasEnded()) {
                recorder.step();
            }
            scene.snapshot = recorder.latest();
            const int step = scene.snapshot->iteration;
            Json frame = {{"step", step},
                          {"summary", scene.summary().toStdString()},
                          {"residual", scene.history->steps[step].residual},
                          {"pictures", painter.paint()}};
            if (staged == step && painter.showsStages() && !scene.snapshot->stages.empty()) {
                frame["stages"] = stagesOf(painter, m_reel->document.focus.stage);
            }
            frames.push_back(std::move(frame));
        }
        return frames;
    }

    const Reel* m_reel;
    FolderContent* m_site;
    Json m_pictures = Json::array();
    SetupPtr m_setup;
    std::optional<std::vector<PinnedRunPtr>> m_pins;
};

} // namespace

Json addReel(const Reel& reel, FolderContent& site)
{
    Json data = {{"sliders", Json::array()}, {"stage", reel.document.focus.stage.value_or(0)}};
    std::size_t runs = 1;
    for (const Slider& slider : reel.sliders) {
        std::vector<std::string> labels;
        std::ranges::transform(slider.notches, std::back_inserter(labels), &Slider::Notch::label);
        data["sliders"].push_back(
            {{"key", slider.key}, {"label", slider.label}, {"values", labels}, {"start", slider.start}});
        runs *= labels.size();
    }
    // The first slider runs fastest.
    ReelPainter painter(reel, site);
    for (std::size_t index = 0; index < runs; ++index) {
        Assignments changes;
        std::size_t rest = index;
        bool isOwn = true;
        for (const Slider& slider : reel.sliders) {
            const std::size_t notch = rest % slider.notches.size();
            std::ranges::copy(slider.notches[notch].changes, std::back_inserter(changes));
            isOwn = isOwn && notch == slider.start;
            rest /= slider.notches.size();
        }
        data["own"] = isOwn ? index : data.value("own", std::size_t{0});
        try {
            Json run = painter.paintRun(changes, isOwn);
            data["runs"].push_back(std::move(run));
        } catch (const InputError& error) {
            if (isOwn) {
                throw;
            }
            data["runs"].push_back({{"refusal", error.what()}});
        }
    }
    data["pictures"] = painter.takePictures();
    return data;
}

Json addStartOf(const Document& document, FolderContent& site)
{
    Recorder recorder(setUp(document.experiment), 0);
    Json pictures = Json::array();
    std::ignore =
        FramePainter({sceneOf(recorder), document.views, document.focus.views}, pictures, site).paint();
    return pictures;
}

} // namespace solverscope
