#include "widgets/views/cycle_diagram.h"
#include "widgets/views/stencil_figure.h"
#include "widgets/views/views.h"
#include "widgets/views/wording.h"

namespace solverscope {
namespace {

Figure multilevelFigure(const Scene& scene)
{
    const Anatomy& anatomy = scene.setup->anatomy;
    const std::vector<Stage>& stages = scene.snapshot->stages;
    Figure figure = cycleDiagram(anatomy.levels, stages, scene.stage);
    const bool isInStage = scene.stage && *scene.stage < std::ssize(stages);
    figure.caption = dotted({qt(formatCount(std::ssize(anatomy.levels), "level")),
                             isInStage ? describeStage(stages[*scene.stage]) : qt(anatomy.summary)});
    return figure;
}

Figure oneLevelFigure(const Setup& setup)
{
    Figure figure;
    if (const Grid* grid = setup.matrix().grid()) {
        figure.caption = "One level · stencil of A at node " + qt(grid->describe(grid->centre()));
        figure.charts = stencilCharts(setup.matrix(), grid->centre());
    } else {
        figure.caption = "One level · rows below 1 are diagonally dominant";
        figure.charts = {dominanceChart(offDiagonalWeights(setup.matrix().sparse()))};
    }
    for (const Fact& fact : setup.anatomy.facts) {
        figure.facts.emplace_back(qt(fact.name), qt(fact.value));
    }
    return figure;
}

Table levelTable(const std::vector<LevelAnatomy>& levels)
{
    Table table = {{"level"}, {"unknowns"}, {"nonzeros"}};
    for (const LevelAnatomy& level : levels) {
        table[0].numbers.push_back(static_cast<double>(table[0].numbers.size()));
        table[1].numbers.push_back(static_cast<double>(level.matrix->size()));
        table[2].numbers.push_back(static_cast<double>(level.matrix->nonZeros()));
    }
    return table;
}

class CycleView : public View {
public:
    CycleView()
        : View({"cycle", "Cycle",
                "The path of one cycle through the levels; for a one-level method, its stencil and factors."})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        m_isMultilevel = !scene.setup->anatomy.levels.empty();
        if (m_isMultilevel) {
            return multilevelFigure(scene);
        }
        Request request = requestFor(scene, settings);
        request.version.clear();
        const auto figure = m_oneLevel.get(request, [setup = scene.setup] { return oneLevelFigure(*setup); });
        return figure ? *figure : workingFigure();
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& /*settings*/) const override
    {
        const Setup& setup = *scene.setup;
        if (!setup.anatomy.levels.empty()) {
            return levelTable(setup.anatomy.levels);
        }
        if (const Grid* grid = setup.matrix().grid()) {
            return stencilTable(setup.matrix(), grid->centre());
        }
        return {{"off_diagonal_weight", offDiagonalWeights(setup.matrix().sparse())}};
    }

    [[nodiscard]] std::vector<Option> options(const Scene& /*scene*/,
                                              const Settings& /*settings*/) const override
    {
        return {};
    }
    [[nodiscard]] bool follows(Change change) const override
    {
        return m_isMultilevel && change != Change::Eigenvalues;
    }

private:
    Deferred<Figure> m_oneLevel{onReady()};
    bool m_isMultilevel = false;
};

} // namespace

ViewPtr makeCycleView()
{
    return std::make_unique<CycleView>();
}

} // namespace solverscope
