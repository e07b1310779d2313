#include "widgets/figures/cycle_diagram.h"
#include "widgets/figures/level_fields.h"
#include "widgets/figures/level_figure.h"
#include "widgets/figures/links.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/spline_figure.h"
#include "widgets/figures/stencil_figure.h"
#include "widgets/figures/volume_figure.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <algorithm>

namespace solverscope {
namespace {

/// The near-null vectors that the method uses, or else the problem's own; null if there are neither.
const DenseMatrix* modesOf(const Setup& setup)
{
    if (!setup.anatomy.levels.empty() && setup.anatomy.levels.front().modes) {
        return setup.anatomy.levels.front().modes.get();
    }
    return setup.matrix().structure().modesName.empty() ? nullptr : &setup.matrix().nearNullVectors();
}

std::vector<Option::Choice> showChoices(const Setup& setup)
{
    const Anatomy& anatomy = setup.anatomy;
    std::vector<Option::Choice> choices = {{"diagram", "Diagram"}};
    if (anatomy.levels.size() > 1 && !anatomy.splitsFields) {
        if (std::ranges::all_of(anatomy.levels,
                                [](const Level& level) { return level.matrix->hasScalarGrid(); })) {
            choices.push_back({"stencils", "Stencils"});
        }
        choices.push_back({"basis", "Basis function"});
        if (const CoarseningPtr& first = anatomy.levels.front().coarsening) {
            choices.push_back(
                {"coarsening", first->kind == Coarsening::Kind::Split ? "C/F split" : "Aggregates"});
        }
    }
    if (modesOf(setup) != nullptr) {
        choices.push_back({"modes", "Modes"});
    }
    if (setup.matrix().domain().splineBasis() != nullptr) {
        choices.push_back({"splines", "Splines"});
    }
    return choices;
}

std::string availableShow(const Setup& setup, const Settings& settings)
{
    return std::ranges::count(showChoices(setup), settings.text("show"), &Option::Choice::value) > 0
               ? settings.text("show")
               : "diagram";
}

Point placeOf(const Settings& settings)
{
    return {settings.number("x"), settings.number("y"), 0.5};
}

int coarseLevelOf(const Anatomy& anatomy, const Settings& settings)
{
    return std::min(settings.integer("level"), static_cast<int>(anatomy.levels.size()) - 1);
}

DomainField basisField(const Setup& setup, const Settings& settings)
{
    const Vector function = coarseBasisFunction(setup.anatomy.levels, coarseLevelOf(setup.anatomy, settings),
                                                unknownNear(setup, placeOf(settings)));
    DomainField field = fieldOf(setup.matrix(), "weight", function);
    field.colours = signedScale(field.name, largestFinite(field.values));
    return field;
}

/// A click on it chooses the place of the function that it shows.
Figure movableFigure(const Setup& setup, const DomainField& field, const QString& caption)
{
    Figure figure = flatFigure(std::make_shared<DomainField>(field), 0.5);
    figure.caption = caption + " · click to move";
    Chart& chart = figure.charts.front();
    if (field.domain->isGraph()) {
        chart.pick = [domain = field.domain](const Viewport&, const QPointF& at) {
            const auto node = static_cast<double>(domain->network(2)->nodeNearest(at.x(), at.y()));
            return SettingChanges{
                {"view.cycle.x", roundedTo((node + 1) / static_cast<double>(domain->nodeCount() + 1), 9)}};
        };
        return figure;
    }
    chart.pick = [whole = domainOf(setup)](const Viewport&, const QPointF& at) {
        const auto share = [](const Range& range, double value) {
            return roundedTo(std::clamp(range.fractionOf(value), 0.0, 1.0), 4);
        };
        return SettingChanges{{"view.cycle.x", share(whole.x, at.x())},
                              {"view.cycle.y", share(whole.y, at.y())}};
    };
    return figure;
}

Figure basisFigure(const Setup& setup, const Settings& settings)
{
    return movableFigure(setup, basisField(setup, settings),
                         QString("A basis function of level %1").arg(coarseLevelOf(setup.anatomy, settings)));
}

DomainField splineField(const Setup& setup, const Settings& settings)
{
    DomainField field = fieldOf(setup.matrix(), "value",
                                Vector::Unit(setup.matrix().size(), unknownNear(setup, placeOf(settings))));
    field.colours = signedScale(field.name, largestFinite(field.values));
    return field;
}

Figure splinesFigure(const Setup& setup, const Settings& settings)
{
    Figure figure = movableFigure(setup, splineField(setup, settings),
                                  "The B-splines along ξ, and one function on the domain");
    figure.charts.insert(figure.charts.begin(), splineChart(*setup.matrix().domain().splineBasis(), "ξ"));
    figure.charts[0].aspect = figure.charts[1].aspect;
    figure.colours.reset();
    return figure;
}

DomainField coarseningField(const Setup& setup, const Settings& settings)
{
    const Hierarchy& levels = setup.anatomy.levels;
    const bool isSplit = levels.front().coarsening->kind == Coarsening::Kind::Split;
    DomainField field = categoriesOf(setup, isSplit ? "split" : "aggregate",
                                     coarseningCategories(levels, coarseLevelOf(setup.anatomy, settings)));
    field.categories =
        isSplit ? QStringList{"dropped before", "C: kept", "F: dropped"} : QStringList{"in no aggregate"};
    return field;
}

Figure coarseningFigure(const Setup& setup, const Settings& settings)
{
    const auto field = std::make_shared<DomainField>(coarseningField(setup, settings));
    const int level = coarseLevelOf(setup.anatomy, settings);
    Figure figure = field->domain->volume() != nullptr ? volumeCategories(*field) : flatFigure(field, 0.5);
    figure.caption = dotted({QString("Level %1: %2 from %3")
                                 .arg(level)
                                 .arg(qt(formatCount(setup.anatomy.levels[level].matrix->size(), "unknown")),
                                      qt(formatCount(setup.anatomy.levels[level - 1].matrix->size()))),
                             figure.caption});
    constexpr std::array inks = {Ink::Faint, Ink::Orange, Ink::Sky};
    for (auto k = static_cast<int>(field->categories.size()) - 1; k >= 0; --k) {
        if (figure.solid ? std::ranges::count(figure.solid->vertices, k, &Solid::Vertex::value) > 0
                         : (field->values.array() == k).any()) {
            figure.legend.push_back({field->categories[k], Marker{Marker::Shape::Square, inks.at(k), 8}});
        }
    }
    return figure;
}

int modeNumberOf(const Setup& setup, const Settings& settings)
{
    const auto count = static_cast<int>(modesOf(setup)->cols());
    return settings.integer("mode") == 0 ? count : std::min(settings.integer("mode"), count);
}

LevelFields nearNullField(const SetupPtr& setup, const Settings& settings)
{
    const DenseMatrix& modes = *modesOf(*setup);
    const int number = modeNumberOf(*setup, settings);
    return {QString("Near-null vector %1 of %2").arg(number).arg(modes.cols()),
            "mode",
            {{{}, setup, modes.col(number - 1)}}};
}

Figure diagramFigure(const Scene& scene)
{
    const Anatomy& anatomy = scene.setup->anatomy;
    const std::vector<Stage>& stages = scene.inspection ? scene.inspection->stages : scene.snapshot->stages;
    const std::optional<int> stage = scene.inspection ? scene.inspection->index : scene.stage;
    Figure figure = cycleDiagram(anatomy.levels, stages, stage);
    figure.caption =
        dotted({anatomy.splitsFields ? "Two fields" : qt(formatCount(std::ssize(anatomy.levels), "level")),
                stage && *stage < std::ssize(stages) ? describeStage(stages[*stage]) : qt(anatomy.summary)});
    for (const auto& [name, tally] : scene.history->innerSteps) {
        figure.facts.emplace_back(name == "inner" ? "Inner" : "Smooth",
                                  numberText(tally.mean()) +
                                      (name == "inner" ? " steps a coarsest solve" : " steps a call"));
    }
    if (!figure.facts.empty()) {
        figure.facts.insert(figure.facts.begin(),
                            {"Outer", qt(formatCount(scene.history->iterations(), "step"))});
    }
    return figure;
}

Figure oneLevelFigure(const Setup& setup, const Settings& settings)
{
    Figure figure;
    if (setup.matrix().hasScalarGrid()) {
        const Node node = setup.matrix().grid()->nodeNear(placeOf(settings));
        figure.caption = "One level · stencil of A at node " + qt(setup.matrix().grid()->describe(node));
        figure.charts = stencilCharts(setup.matrix(), node);
    } else {
        const std::vector<double> weights = offDiagonalWeights(setup.matrix());
        const Index zeros =
            std::ranges::count_if(weights, [](double weight) { return !std::isfinite(weight); });
        const Index bare = std::ranges::count_if(weights, [](double weight) { return weight < 1e-6; });
        figure.caption = dotted({"One level", "rows below 1 are diagonally dominant",
                                 bare > 0 ? "at the foot, " + qt(formatCount(bare)) + " below 10⁻⁶" : "",
                                 zeros > 0 ? "at the top, " + qt(formatCount(zeros, "zero diagonal")) : ""});
        figure.charts = {dominanceChart(weights)};
    }
    for (const Fact& fact : setup.anatomy.facts) {
        figure.facts.emplace_back(qt(fact.name), qt(fact.value));
    }
    return figure;
}

Figure stillFigure(const Setup& setup, const Settings& settings)
{
    if (availableShow(setup, settings) == "splines") {
        return splinesFigure(setup, settings);
    }
    if (setup.anatomy.levels.empty()) {
        return oneLevelFigure(setup, settings);
    }
    if (availableShow(setup, settings) == "coarsening") {
        return coarseningFigure(setup, settings);
    }
    return availableShow(setup, settings) == "basis" ? basisFigure(setup, settings)
                                                     : levelStencils(setup.anatomy.levels, placeOf(settings));
}

Table levelTable(const Hierarchy& levels)
{
    Table table = {{"level"}, {"unknowns"}, {"nonzeros"}};
    for (const Level& level : levels) {
        table[0].numbers.push_back(static_cast<double>(table[0].numbers.size()));
        table[1].numbers.push_back(static_cast<double>(level.matrix->size()));
        table[2].numbers.push_back(static_cast<double>(level.matrix->nonZeros()));
    }
    return table;
}

class CycleView : public View {
public:
    CycleView()
        : View({"cycle",
                "Cycle",
                "The path of one cycle through the levels; for a one-level method, the stencil or the "
                "diagonal dominance of A.",
                {Parameter::choice("show", "Show",
                                   {"diagram", "stencils", "basis", "coarsening", "splines", "modes"},
                                   "The cycle, each level's stencil, a basis function, the split or "
                                   "aggregates, the B-splines, or a near-null vector."),
                 Parameter::integer("mode", "Mode", 0, {0, 100},
                                    "Which near-null vector, counted from 1; 0 is the last."),
                 Parameter::integer("level", "Level", 1, {1, 30},
                                    "The level of the basis function, split or aggregates."),
                 Parameter::number(
                     "x", "Place in x", 0.5, {0, 1},
                     "Where the stencils and the basis function are taken, as a share of the width."),
                 Parameter::number("y", "Place in y", 0.5, {0, 1}, "The same, as a share of the height.")}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        const Anatomy& anatomy = scene.setup->anatomy;
        m_showsDiagram = !anatomy.levels.empty() && availableShow(*scene.setup, settings) == "diagram";
        if (m_showsDiagram) {
            return diagramFigure(scene);
        }
        Request request = requestFor(scene, settings);
        request.version.clear();
        const auto figure = m_still.get(request, [setup = scene.setup, settings] {
            return availableShow(*setup, settings) == "modes"
                       ? fieldsSideBySide(nearNullField(setup, settings), usualPartOf(setup->matrix()))
                       : stillFigure(*setup, settings);
        });
        return figure ? *figure : workingFigure();
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& settings) const override
    {
        const Setup& setup = *scene.setup;
        const std::string show = availableShow(setup, settings);
        if (show == "modes") {
            const Vector mode = modesOf(setup)->col(modeNumberOf(setup, settings) - 1);
            return {{"mode", {mode.begin(), mode.end()}}};
        }
        if (show == "coarsening" || show == "splines") {
            return tableOf(show == "splines" ? splineField(setup, settings)
                                             : coarseningField(setup, settings));
        }
        if (show != "diagram") {
            return show == "basis" ? tableOf(basisField(setup, settings))
                                   : levelStencilTable(setup.anatomy.levels, placeOf(settings));
        }
        if (!setup.anatomy.levels.empty()) {
            return levelTable(setup.anatomy.levels);
        }
        if (setup.matrix().hasScalarGrid()) {
            return stencilTable(setup.matrix(), setup.matrix().grid()->nodeNear(placeOf(settings)));
        }
        return {{"off_diagonal_weight", offDiagonalWeights(setup.matrix())}};
    }

    [[nodiscard]] std::vector<Option> options(const Scene& scene, const Settings& settings) const override
    {
        const Anatomy& anatomy = scene.setup->anatomy;
        const std::string show = availableShow(*scene.setup, settings);
        std::vector<Option> options;
        if (showChoices(*scene.setup).size() > 1) {
            options.push_back({"show", showChoices(*scene.setup), true, show});
        }
        if (show == "modes") {
            Option& mode = options.emplace_back(
                Option{"mode", {}, true, std::to_string(modeNumberOf(*scene.setup, settings))});
            for (Index k = 1; k <= modesOf(*scene.setup)->cols(); ++k) {
                mode.choices.push_back({std::to_string(k), QString("Mode %1").arg(k)});
            }
        }
        if (show == "basis" || show == "coarsening") {
            Option& level = options.emplace_back(
                Option{"level", {}, true, std::to_string(coarseLevelOf(anatomy, settings))});
            for (std::size_t k = 1; k < anatomy.levels.size(); ++k) {
                level.choices.push_back({std::to_string(k), QString("Level %1").arg(k)});
            }
        }
        if (show == "basis" || show == "stencils" ||
            (anatomy.levels.empty() && scene.setup->matrix().hasScalarGrid())) {
            options.push_back({"x", eighths()});
            options.push_back({"y", eighths()});
        }
        return options;
    }

    [[nodiscard]] std::string titleFor(const Scene& scene, const Settings& settings) const override
    {
        const std::string show = availableShow(*scene.setup, settings);
        if (!scene.setup->anatomy.levels.empty() || show != "diagram") {
            return show == "modes" ? "Modes" : show == "splines" ? "Splines" : about().title;
        }
        return scene.setup->matrix().hasScalarGrid() ? "Stencil" : "Diagonal dominance";
    }

    [[nodiscard]] bool follows(Change change) const override
    {
        return m_showsDiagram && change != Change::Analysis;
    }

private:
    Deferred<Figure> m_still{onReady()};
    bool m_showsDiagram = false;
};

} // namespace

ViewPtr makeCycleView()
{
    return std::make_unique<CycleView>();
}

} // namespace solverscope
