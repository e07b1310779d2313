#include "widgets/figures/comparison.h"
#include "widgets/figures/level_fields.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"
#include "workbench/study/parting.h"

#include <algorithm>

namespace solverscope {
namespace {

/// A pinned run, repeated as far as it is asked for.
class PinnedReplay {
public:
    explicit PinnedReplay(Experiment experiment) : m_experiment(std::move(experiment)) {}

    [[nodiscard]] const Experiment& experiment() const { return m_experiment; }

    /// At that step, or at its last if it has fewer.
    [[nodiscard]] Scene at(int iteration)
    {
        const std::scoped_lock lock(m_mutex);
        // Taken out, so that a step which is cancelled half way does not stay behind.
        std::unique_ptr<Recorder> recorder = std::move(m_recorder);
        if (!recorder) {
            recorder = std::make_unique<Recorder>(setUp(m_experiment));
        }
        const Run& run = recorder->run();
        while (run.history().iterations() < iteration && !run.hasEnded()) {
            recorder->step();
        }
        Scene scene{.setup = run.setup(),
                    .snapshot = recorder->at(std::min(iteration, run.history().iterations()))};
        m_recorder = std::move(recorder);
        return scene;
    }

private:
    Experiment m_experiment;
    std::mutex m_mutex;
    std::unique_ptr<Recorder> m_recorder;
};

LevelField errorFieldOf(const Scene& scene, const QString& name)
{
    const Vector& x = *scene.snapshot->x;
    std::optional<Vector> error = scene.setup->errorOf(x);
    return {error ? name : name + " (residual)", scene.setup,
            error ? std::move(*error) : scene.setup->residualOf(x)};
}

Figure pairFigure(const Scene& own, const Scene& other, const QStringList& names, bool asSpectra)
{
    const int step = own.snapshot->iteration;
    const int otherStep = other.snapshot->iteration;
    const LevelFields pair{
        dotted({stepText(step), otherStep < step ? names[1] + " ended at " + stepText(otherStep) : ""}),
        "error",
        {errorFieldOf(own, names[0]),
         errorFieldOf(other, names[1] + (otherStep < step ? " (" + stepText(otherStep) + ")" : ""))}};

    return asSpectra ? spectraSideBySide(pair)
                     : fieldsSideBySide(pair, usualPartOf(pair.all.front().setup->matrix()));
}

Table runTable(const Scene& scene, const Comparison& comparison)
{
    Table table = {{"run"},  {"status"},  {"iterations"}, {"rate"},           {"spectral_radius"},
                   {"work"}, {"seconds"}, {"bytes"},      {"radius_is_exact"}};
    const auto add = [&](const QString& name, const History& history, const Eigenvalues& eigenvalues,
                         double setupSeconds, double bytes) {
        const int last = history.iterations();
        table[0].texts.push_back(name.toStdString());
        table[1].texts.emplace_back(history.verdict());
        const bool isOwn = eigenvalues.variant.empty(); // A nonlinear method has no radius.
        std::size_t column = 2;
        for (const double value :
             {static_cast<double>(last), history.rate(last), isOwn ? eigenvalues.radius : NAN,
              history.work(last), setupSeconds + history.steps.back().seconds, bytes,
              isOwn && eigenvalues.standing.isExact() ? 1.0 : 0.0}) {
            table[column++].numbers.push_back(value);
        }
    };
    add(comparison.rivals.empty() ? "this run" : comparison.ownName, *scene.history,
        scene.eigenvalues ? *scene.eigenvalues : Eigenvalues(), scene.setup->seconds, scene.setup->bytes());
    for (const auto& [name, stroke, run] : comparison.rivals) {
        add(name, run->history, run->eigenvalues, run->setupSeconds, run->bytes);
    }
    return table;
}

std::vector<QStringList> printed(const Table& table, bool hasKrylov)
{
    const auto factor = [](double value) { return std::isnan(value) ? "–" : qt(formatFactor(value)); };
    std::vector<QStringList> rows = {
        {"Run", "Status", "Steps", "Rate", hasKrylov ? "ρ, B alone" : "ρ(E)", "Flops/unknown", "ms", "MB"}};
    for (std::size_t k = 0; k < table[0].texts.size(); ++k) {
        const auto at = [&](std::size_t column) { return table[column].numbers[k]; };
        rows.push_back({qt(table[0].texts[k]), qt(table[1].texts[k]), qt(formatCount(std::lround(at(2)))),
                        factor(at(3)), (at(8) == 0 && !std::isnan(at(4)) ? "≈ " : "") + factor(at(4)),
                        qt(formatCount(std::lround(at(5)))), numberText(1000 * at(6)),
                        numberText(at(7) / 1e6)});
        if (std::isnan(at(5))) {
            std::fill(rows.back().end() - 3, rows.back().end(), "–"); // A guest's are not known.
        }
    }
    return rows;
}

int rivalOf(const Comparison& comparison, const Settings& settings)
{
    return std::min(settings.integer("with"), static_cast<int>(comparison.rivals.size())) - 1;
}

class CompareView : public View {
public:
    CompareView()
        : View({"compare",
                "Comparison",
                "The pinned runs in a table, and one of them beside the current run, in step and on one "
                "scale.",
                {Parameter::choice("show", "Show", {"error", "spectrum"}, "What is drawn of the two runs."),
                 Parameter::integer("with", "With", 1, {1, 1e6}, "The pinned run, counted from 1.")}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        const Comparison comparison = comparisonOf(scene);
        Figure figure{.message = "Pin this run, then change a setting, to compare the two."};
        if (!comparison.rivals.empty()) {
            const Comparison::Rival& rival = comparison.rivals[rivalOf(comparison, settings)];
            if (!m_replay || m_replay->experiment() != rival.run->experiment) {
                m_replay = std::make_shared<PinnedReplay>(rival.run->experiment);
            }
            Request request = requestFor(scene, settings);
            request.subject += comparison.ownName + rival.name;
            request.isQuick = false;
            const auto pair = m_pair.get(request, [scene, replay = m_replay,
                                                   names = QStringList{comparison.ownName, rival.name},
                                                   asSpectra = settings.text("show") == "spectrum"] {
                return pairFigure(scene, replay->at(scene.snapshot->iteration), names, asSpectra);
            });
            figure = pair ? *pair : workingFigure();
            addParting(scene, rival.run->experiment, request.subject, figure);
        }
        const bool hasKrylov = scene.setup->usesKrylov() ||
                               std::ranges::any_of(comparison.rivals, [](const Comparison::Rival& rival) {
                                   return Setup{rival.run->experiment}.usesKrylov();
                               });
        figure.table = printed(runTable(scene, comparison), hasKrylov);
        for (const PinnedRunPtr& pin : scene.pins) {
            if (pin && !pin->refusal.empty()) {
                figure.facts.emplace_back("A pin cannot be run", qt(pin->refusal));
            }
        }
        return figure;
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& /*settings*/) const override
    {
        return runTable(scene, comparisonOf(scene));
    }

    [[nodiscard]] std::vector<Option> options(const Scene& scene, const Settings& settings) const override
    {
        const Comparison comparison = comparisonOf(scene);
        Option with{"with", {}, true, std::to_string(rivalOf(comparison, settings) + 1)};
        for (const Comparison::Rival& rival : comparison.rivals) {
            with.choices.push_back({std::to_string(with.choices.size() + 1), rival.name});
        }
        return {{"show", {{"error", "Error"}, {"spectrum", "Spectrum"}}, true}, with};
    }

    [[nodiscard]] bool follows(Change change) const override { return change != Change::Stage; }

private:
    /// For a guest beside a built-in method, which should be the same.
    void addParting(const Scene& scene, const Experiment& other, const QString& subject, Figure& figure)
    {
        if (!scene.setup->experiment.involvesGuest() && !other.involvesGuest()) {
            return;
        }
        const int steps = scene.history->iterations();
        const auto parting =
            m_parting.get({subject, QString::number(steps)}, [own = scene.setup, other, steps] {
                return partingOf(own, setUp(other, own.get(), {0, 0}), steps);
            });
        if (parting && *parting && (steps > 0 || (*parting)->step)) {
            figure.caption = dotted({figure.caption, "They part " + qt((*parting)->words)});
        }
    }

    Deferred<std::optional<Parting>> m_parting{onReady()};
    Deferred<Figure> m_pair{onReady()};
    std::shared_ptr<PinnedReplay> m_replay;
};

} // namespace

ViewPtr makeCompareView()
{
    return std::make_unique<CompareView>();
}

} // namespace solverscope
