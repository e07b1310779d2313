#include "solvers/analysis/blame.h"
#include "widgets/figures/level_fields.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <algorithm>

namespace solverscope {
namespace {

struct Powers {
    std::vector<std::pair<int, double>> norms;
    double radius;
    Standing standing;
};

bool isMultilevel(const Setup& setup)
{
    return setup.method && setup.anatomy.hasCoarseLevels();
}

bool hasPowers(const Setup& setup)
{
    return setup.method && setup.matrix().size() <= largestDenseSpectrum;
}

/// What can be shown when `wanted` is asked for; empty if nothing.
std::string availablePart(const Setup& setup, const std::string& wanted)
{
    if (!isMultilevel(setup)) {
        return hasPowers(setup) ? "powers" : "";
    }
    return wanted == "powers" && !hasPowers(setup) ? "all" : wanted;
}

Powers powersOf(const Setup& setup)
{
    const MethodPtr method = linearMethodOf(setup);
    const Eigenvalues eigenvalues = eigenvaluesOf(*method);
    return {normsOfPowers(*method), eigenvalues.radius, eigenvalues.standing};
}

LevelFields leftovers(const SetupPtr& setup, const Blame& blame)
{
    LevelFields compared{{}, "error", {{"slowest error", setup, blame.slowest}}};
    const bool hasBoth = blame.afterOwnCorrection.size() > 0;
    for (const auto& [part, left] :
         {std::pair("smoother", &blame.afterSmoothing),
          std::pair(hasBoth ? "exact correction" : "correction", &blame.afterCorrection),
          std::pair("real correction", &blame.afterOwnCorrection)}) {
        if (left->size() > 0) {
            compared.all.push_back(
                {QString("%1 leaves %2\u00A0%").arg(part).arg(100 * left->norm(), 0, 'f', 0), setup, *left});
        }
    }
    return compared;
}

Chart levelChart(const Blame& blame)
{
    const auto count = static_cast<int>(blame.rates.size());
    double highest = 0;
    for (const double rate : blame.rates) {
        highest = std::fmax(highest, rate);
    }
    Chart chart{.title = "cycling down to a level, exact below",
                .x = {"level", {-0.6, count - 0.4}, Axis::Scale::Whole},
                .y = {"rate", {0, 1.3 * roundedUp(highest)}}};
    const int guilty = blame.culprit == Blame::Culprit::Nobody || blame.culprit == Blame::Culprit::Wrappers
                           ? -1
                           : blame.level;
    if (guilty >= 0) {
        chart.layers.emplace_back(
            Label{{1.0 * guilty, chart.y.range.high},
                  "at fault",
                  Ink::Orange,
                  Qt::AlignBottom | (2 * guilty + 1 > count ? Qt::AlignLeft : Qt::AlignHCenter)});
        std::get<Label>(chart.layers.back()).point.rx() += 2 * guilty + 1 > count ? 0.5 : 0;
    }
    chart.detail = [rates = blame.rates, guilty](const Viewport& viewport) {
        Cells bars;
        for (int k = 0; k < std::ssize(rates); ++k) {
            if (std::isfinite(rates[k])) {
                bars.cells.push_back({QRectF(k - 0.35, 0, 0.7, rates[k]),
                                      viewport.theme.colour(k == guilty ? Ink::Orange : Ink::Sky)});
            }
        }
        return Layers{bars};
    };
    for (int k = 0; k < count; ++k) {
        const double rate = blame.rates[k];
        chart.layers.emplace_back(
            Label{{1.0 * k, std::isfinite(rate) ? rate : 0},
                  std::isfinite(rate) ? qt(Blame::describeRate(rate)).section(' ', 1) : "too large",
                  Ink::Text,
                  Qt::AlignTop | Qt::AlignHCenter});
    }
    return chart;
}

void addPowers(const Powers& powers, Figure& figure)
{
    constexpr Stroke normStroke{Ink::Blue, 1.8};
    constexpr Stroke radiusPowerStroke{Ink::Green, 1.3, Qt::DashLine};
    QPolygonF points = QList<QPointF>{{0, 0}};
    for (const auto& [k, norm] : powers.norms) {
        points << QPointF(k, std::clamp(std::log10(norm), -300.0, 300.0));
    }
    const QRectF box = points.boundingRect();
    const QPointF end(box.right(), box.right() * std::log10(std::max(powers.radius, 1e-17)));
    figure.charts.push_back(
        {.title = "the worst case after k steps",
         .x = {"k", {0, 1.02 * box.right()}, Axis::Scale::Whole},
         .y = {"norm",
               {std::floor(std::max(-17.0, std::min(box.top(), end.y())) - 0.1), box.bottom() + 0.3},
               Axis::Scale::Decades},
         .hasGrid = true,
         .layers = {Curve{segment({0, 0}, end), radiusPowerStroke}, Curve{points, normStroke},
                    Markers{points}}});
    figure.legend = {
        {"‖Eᵏ‖₂", normStroke},
        {"ρᵏ, ρ" + qt(powers.standing.relation() + formatFactor(powers.radius)), radiusPowerStroke}};
}

class BlameView : public View {
public:
    BlameView()
        : View({"blame",
                "Whose fault is it?",
                "The slowest error, what the smoother and the coarse correction each leave of it, the rate "
                "with an exact solve on each level in turn, and ‖Eᵏ‖ beside ρᵏ.",
                {Parameter::choice("show", "Show", {"all", "errors", "levels", "powers"},
                                   "Everything, or one of the three parts.")}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        const SetupPtr& setup = scene.setup;
        const std::string part = availablePart(*setup, settings.text("show"));
        if (part.empty()) {
            return {.message = setup->method ? obstacle
                                             : qt("Nothing can be blamed, as " + setup->whyNoMethod() + ".")};
        }
        const Request request{QString::number(scene.serial)};
        Figure figure;
        if (part != "powers") {
            const auto found = m_blame.get(request, [setup] {
                const Blame blame = assignBlame(*setup);
                return std::pair(blame,
                                 fieldsSideBySide(leftovers(setup, blame), usualPartOf(setup->matrix())));
            });
            if (!found) {
                return workingFigure();
            }
            const Blame* blame = &found->first;
            figure = part == "levels" ? Figure() : found->second;
            if (part != "errors") {
                figure.charts.push_back(levelChart(*blame));
            }
            figure.caption = qt(blame->verdict());
        }
        if (part == "powers" || (part == "all" && hasPowers(*setup))) {
            if (const auto powers = m_powers.get(request, [setup] { return powersOf(*setup); })) {
                addPowers(*powers, figure);
                figure.caption =
                    isMultilevel(*setup)
                        ? figure.caption
                        : "One level has no parts to blame; this is how far a step can be from ρ";
            }
        }
        for (Chart& chart : figure.charts) {
            chart.aspect = figure.charts.front().aspect;
            chart.stretch = figure.charts.front().stretch;
        }
        return figure.charts.empty() ? workingFigure() : figure;
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& settings) const override
    {
        const std::string part = availablePart(*scene.setup, settings.text("show"));
        if (part.empty()) {
            throw InputError("blame", obstacle);
        }
        if (part == "powers") {
            const Powers powers = powersOf(*scene.setup);
            Table table = {{"k"}, {"norm"}, {"radius_power"}};
            for (const auto& [k, norm] : powers.norms) {
                table[0].numbers.push_back(k);
                table[1].numbers.push_back(norm);
                table[2].numbers.push_back(std::pow(powers.radius, k));
            }
            return table;
        }
        const Blame blame = assignBlame(*scene.setup);
        if (part == "errors") {
            return fieldTable(leftovers(scene.setup, blame));
        }
        Table table = {{"exact_level"}, {"rate", blame.rates}};
        while (table[0].numbers.size() < blame.rates.size()) {
            table[0].numbers.push_back(static_cast<double>(table[0].numbers.size() + 1));
        }
        return table;
    }

    [[nodiscard]] std::vector<Option> options(const Scene& scene, const Settings& settings) const override
    {
        if (!isMultilevel(*scene.setup)) {
            return {};
        }
        Option show{"show",
                    {{"all", "All"}, {"errors", "Slowest error"}, {"levels", "Levels"}},
                    true,
                    availablePart(*scene.setup, settings.text("show"))};
        if (hasPowers(*scene.setup)) {
            show.choices.push_back({"powers", "Powers of E"});
        }
        return {show};
    }

    [[nodiscard]] std::optional<Suggestion> suggestion(const Scene& scene) const override
    {
        const std::optional<Experiment> small =
            hasPowers(*scene.setup) ? std::nullopt : onSmallGrid(scene.setup->experiment);
        return small ? std::optional(Suggestion{"See ‖Eᵏ‖ on a small grid", *small}) : std::nullopt;
    }

    [[nodiscard]] bool follows(Change /*change*/) const override { return false; }

private:
    static constexpr const char* obstacle =
        "This needs a multilevel method or, for ‖Eᵏ‖ alone, any method on a small problem.";

    Deferred<std::pair<Blame, Figure>> m_blame{onReady()};
    Deferred<Powers> m_powers{onReady()};
};

} // namespace

ViewPtr makeBlameView()
{
    return std::make_unique<BlameView>();
}

} // namespace solverscope
