#include "widgets/views/specimens.h"

#include "widgets/views/cycle_diagram.h"
#include "widgets/views/frequency_figure.h"
#include "widgets/views/wording.h"

#include <algorithm>

namespace solverscope {
namespace {

Specimens stageSpecimens(const Scene& scene)
{
    const Inspection& inspection = *scene.inspection;
    const bool changesLevel = inspection.before.level != inspection.after.level;
    const auto specimenOf = [&](const QString& moment, const LevelError& error) {
        return Specimen{moment + (changesLevel ? QString(", level %1").arg(error.level) : "") +
                            (error.isResidual ? " (residual)" : ""),
                        scene.setup, error.values, error.level};
    };
    return {
        dotted({stepText(scene.snapshot->iteration + 1), describeStage(inspection.stages[inspection.index]),
                scene.setup->usesKrylov() ? "the cycle alone" : ""}),
        inspection.before.isResidual && inspection.after.isResidual ? "residual" : "error",
        {specimenOf("before", inspection.before), specimenOf("after", inspection.after)}};
}

Specimens modeSpecimens(const Scene& scene)
{
    const Mode& mode = *scene.mode;
    Specimens specimens{"The mode of λ = " + complexText(mode.eigenvalue, 4),
                        "mode",
                        {{{}, scene.setup, mode.vector.real()}}};
    if (mode.eigenvalue.imag() != 0) {
        specimens.all[0].title = "real part";
        specimens.all.push_back({"imaginary part", scene.setup, mode.vector.imag()});
    }
    return specimens;
}

const Grid* ownGridOf(const Specimen& specimen)
{
    return specimen.level == 0 || specimen.setup->problem->mesh
               ? nullptr
               : specimen.setup->anatomy.levels[specimen.level].matrix->grid();
}

Vector onFinestLevel(const Specimen& specimen)
{
    Vector values = specimen.values;
    for (int level = specimen.level - 1; level >= 0; --level) {
        values = *specimen.setup->anatomy.levels[level].intergrid->prolongation() * values;
    }
    return values;
}

FrequencyMap amplitudesOf(const Specimen& specimen, int component, int patch)
{
    const GridField field = specimen.setup->problem->splines
                                ? patchFieldOf(*specimen.setup, patch, onFinestLevel(specimen))
                                : fieldOf(specimen, {}, component);
    return fittedSpectrum(field.grid.value(), field.values).amplitudes;
}

/// Appends the rows of `part`, marked with the specimen's number.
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

std::optional<Specimens> focusOf(const Scene& scene)
{
    if (scene.mode) {
        return modeSpecimens(scene);
    }
    return scene.inspection ? std::optional(stageSpecimens(scene)) : std::nullopt;
}

GridField fieldOf(const Specimen& specimen, const QString& name, int component)
{
    const Grid* grid = ownGridOf(specimen);
    if (grid == nullptr) {
        return fieldOf(*specimen.setup, name, onFinestLevel(specimen), component);
    }
    GridField field{name, specimen.values.reshaped(grid->components, grid->nodeCount()).row(component),
                    *grid};
    field.grid.value().components = 1;
    return field;
}

Figure fieldsSideBySide(const Specimens& specimens, int component, double slice)
{
    std::vector<std::shared_ptr<GridField>> fields;
    double largest = 0;
    for (const Specimen& specimen : specimens.all) {
        fields.push_back(std::make_shared<GridField>(fieldOf(specimen, specimens.quantity, component)));
        largest = std::max(largest, largestFinite(fields.back()->values));
    }
    Figure figure{.caption = specimens.caption};
    for (std::size_t k = 0; k < fields.size(); ++k) {
        fields[k]->colours = signedScale(fields[k]->name, largest);
        const Figure single = flatFigure(fields[k], slice);
        Chart& chart = figure.charts.emplace_back(single.charts.front());
        chart.title = specimens.all[k].title;
        chart.sharesY = true;
        figure.colours = single.colours ? single.colours : figure.colours;
    }
    return figure;
}

Figure spectraSideBySide(const Specimens& specimens, int component, int patch)
{
    std::vector<FrequencyMap> maps;
    double largest = 0;
    for (const Specimen& specimen : specimens.all) {
        if (!specimen.values.allFinite()) {
            return {.caption = specimens.caption,
                    .message = "The error is not finite, so it has no spectrum."};
        }
        largest = std::max(largest,
                           largestFinite(maps.emplace_back(amplitudesOf(specimen, component, patch)).values));
    }
    const ColourScale scale = amplitudeScale(largest, 6);
    Figure figure{.caption = specimens.caption};
    for (std::size_t k = 0; k < maps.size(); ++k) {
        Chart& chart = figure.charts.emplace_back(frequencyChart(maps[k], scale));
        chart.title = specimens.all[k].title;
        chart.sharesY = true;
        figure.colours = maps[k].dim > 1 ? scale : figure.colours;
    }
    return figure;
}

Table fieldTable(const Specimens& specimens, int component)
{
    Table table;
    int number = 0;
    for (const Specimen& specimen : specimens.all) {
        appendRows(table, tableOf(fieldOf(specimen, specimens.quantity, component)), ++number);
    }
    return table;
}

Table spectrumTable(const Specimens& specimens, int component, int patch)
{
    Table table;
    int number = 0;
    for (const Specimen& specimen : specimens.all) {
        appendRows(table, tableOf(amplitudesOf(specimen, component, patch)), ++number);
    }
    return table;
}

} // namespace solverscope
