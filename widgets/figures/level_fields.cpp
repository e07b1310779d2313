#include "widgets/figures/level_fields.h"

#include "widgets/figures/cycle_diagram.h"
#include "widgets/figures/frequency_figure.h"
#include "widgets/figures/graph_spectrum_figure.h"
#include "widgets/figures/system_figure.h"
#include "widgets/figures/wording.h"

#include <algorithm>

namespace solverscope {
namespace {

LevelFields fieldsOfStage(const Scene& scene)
{
    const Inspection& inspection = *scene.inspection;
    const bool changesLevel = inspection.before.level != inspection.after.level;
    const auto levelFieldOf = [&](const QString& moment, const LevelError& error) {
        return LevelField{moment + (changesLevel ? QString(", level %1").arg(error.level) : "") +
                              (error.isResidual ? " (residual)" : ""),
                          scene.setup, error.values, error.level};
    };
    return {
        dotted({stepText(scene.snapshot->iteration + 1), describeStage(inspection.stages[inspection.index]),
                scene.setup->usesKrylov() ? "the cycle alone" : ""}),
        inspection.before.isResidual && inspection.after.isResidual ? "residual" : "error",
        {levelFieldOf("before", inspection.before), levelFieldOf("after", inspection.after)}};
}

LevelFields fieldsOfMode(const Scene& scene)
{
    const Mode& mode = *scene.mode;
    LevelFields compared{"The mode of λ = " + complexText(mode.eigenvalue, 4),
                         "mode",
                         {{{}, scene.setup, mode.vector.real()}}};
    if (mode.eigenvalue.imag() != 0) {
        compared.all[0].title = "real part";
        compared.all.push_back({"imaginary part", scene.setup, mode.vector.imag()});
    }
    return compared;
}

/// The matrix on whose domain a field is drawn: that of its own level if that has a grid, and else the
/// finest.
const Operator& matrixToDrawOn(const LevelField& shown)
{
    const Operator& own =
        shown.level == 0 ? shown.setup->matrix() : *shown.setup->anatomy.levels[shown.level].matrix;
    return own.grid() != nullptr ? own : shown.setup->matrix();
}

Vector interpolatedToFinest(const LevelField& shown)
{
    Vector values = shown.values;
    for (int level = shown.level - 1; level >= 0; --level) {
        values = *shown.setup->anatomy.levels[level].intergrid->prolongation() * values;
    }
    return values;
}

Vector valuesToDraw(const LevelField& shown)
{
    return &matrixToDrawOn(shown) == &shown.setup->matrix() ? interpolatedToFinest(shown) : shown.values;
}

FrequencyMap amplitudesOf(const LevelField& shown, int component, int patch)
{
    const Operator& a = matrixToDrawOn(shown);
    const auto [grid, values] =
        a.domainOf(component)->onPatch(patch, a.valuesOfField(valuesToDraw(shown), component));
    return fittedSpectrum(grid, values).amplitudes;
}

bool areOnGrids(const LevelFields& compared, int component)
{
    return std::ranges::all_of(compared.all, [&](const LevelField& shown) {
        const Operator& a = shown.setup->matrix();
        return a.domainOf(a.fields().empty() ? 0 : component)->patchCount() > 0;
    });
}

GraphSpectrum spectrumOnGraph(const LevelField& shown, int component)
{
    const Operator& a = shown.setup->matrix();
    return graphSpectrumOf(a.graphOf(component), a.valuesOfField(interpolatedToFinest(shown), component));
}

/// Appends the rows of `part`, marked with the number of their panel.
void appendRows(Table& table, Table part, int number)
{
    part.insert(part.begin(), {"panel", std::vector<double>(part.front().numbers.size(), number)});
    table.resize(part.size());
    for (std::size_t k = 0; k < part.size(); ++k) {
        table[k].name = part[k].name;
        table[k].numbers.insert(table[k].numbers.end(), part[k].numbers.begin(), part[k].numbers.end());
    }
}

} // namespace

std::optional<LevelFields> focusOf(const Scene& scene)
{
    if (scene.mode) {
        return fieldsOfMode(scene);
    }
    return scene.inspection ? std::optional(fieldsOfStage(scene)) : std::nullopt;
}

DomainField fieldOf(const LevelField& shown, const QString& name, int component)
{
    return fieldOf(matrixToDrawOn(shown), name, valuesToDraw(shown), component);
}

Figure fieldsSideBySide(const LevelFields& compared, int component, double slice)
{
    if (component == allFields && std::ranges::all_of(compared.all, [](const LevelField& shown) {
            return hasShape(shown.setup->matrix());
        })) {
        std::vector<SystemState> states;
        states.reserve(compared.all.size());
        for (const LevelField& shown : compared.all) {
            states.push_back({shown.title, &shown.setup->matrix(), interpolatedToFinest(shown)});
        }
        Figure figure = shapesSideBySide(states, compared.quantity);
        figure.caption = dotted({compared.caption, figure.caption});
        return figure;
    }
    std::vector<std::shared_ptr<DomainField>> fields;
    double largest = 0;
    for (const LevelField& shown : compared.all) {
        fields.push_back(std::make_shared<DomainField>(fieldOf(shown, compared.quantity, component)));
        largest = std::max(largest, largestFinite(fields.back()->values));
    }
    Figure figure{.caption = compared.caption};
    for (std::size_t k = 0; k < fields.size(); ++k) {
        fields[k]->colours = scaleOfPart(component, fields[k]->name, largest);
        const Figure single = flatFigure(fields[k], slice);
        Chart& chart = figure.charts.emplace_back(single.charts.front());
        chart.title = compared.all[k].title;
        chart.sharesY = true;
        figure.colours = single.colours ? single.colours : figure.colours;
    }
    return figure;
}

Figure spectraSideBySide(const LevelFields& compared, int component, int patch)
{
    if (!std::ranges::all_of(compared.all,
                             [](const LevelField& shown) { return shown.values.allFinite(); })) {
        return {.caption = compared.caption, .message = "The error is not finite, so it has no spectrum."};
    }
    if (!areOnGrids(compared, component)) {
        std::vector<NamedSpectrum> spectra;
        spectra.reserve(compared.all.size());
        for (const LevelField& shown : compared.all) {
            spectra.push_back({shown.title, spectrumOnGraph(shown, component)});
        }
        Figure figure = graphSpectraFigure(spectra);
        figure.caption = compared.caption;
        return figure;
    }
    std::vector<FrequencyMap> maps;
    double largest = 0;
    for (const LevelField& shown : compared.all) {
        largest =
            std::max(largest, largestFinite(maps.emplace_back(amplitudesOf(shown, component, patch)).values));
    }
    const ColourScale scale = amplitudeScale(largest, maps.front().dim == 1 ? 6 : 4);
    Figure figure{.caption = compared.caption};
    for (std::size_t k = 0; k < maps.size(); ++k) {
        Chart& chart = figure.charts.emplace_back(frequencyChart(maps[k], scale));
        chart.title = compared.all[k].title;
        chart.sharesY = true;
        figure.colours = maps[k].dim > 1 ? scale : figure.colours;
    }
    return figure;
}

Table fieldTable(const LevelFields& compared, int component)
{
    Table table;
    int number = 0;
    for (const LevelField& shown : compared.all) {
        appendRows(table, tableOf(fieldOf(shown, compared.quantity, component)), ++number);
    }
    return table;
}

Table spectrumTable(const LevelFields& compared, int component, int patch)
{
    Table table;
    int number = 0;
    for (const LevelField& shown : compared.all) {
        appendRows(table,
                   areOnGrids(compared, component) ? tableOf(amplitudesOf(shown, component, patch))
                                                   : tableOf(spectrumOnGraph(shown, component)),
                   ++number);
    }
    return table;
}

} // namespace solverscope
