#include "widgets/figures/quantity.h"

#include "widgets/figures/level_figure.h"
#include "widgets/figures/wording.h"

#include <cmath>

namespace solverscope {

std::string availableQuantity(const Setup& setup, const std::string& wanted)
{
    if (wanted == "error" || (wanted == "coefficient" && !setup.problem->coefficient)) {
        return setup.problem->solution ? "error" : "residual";
    }
    return wanted;
}

DomainField fieldOf(const Setup& setup, const QString& name, Vector values, int component)
{
    DomainField field{name, std::move(values)};
    if (const Grid* grid = setup.matrix().grid()) {
        field.grid = *grid;
        field.grid->components = 1;
        if (field.values.size() > grid->nodeCount()) {
            field.values = Vector(field.values.reshaped(grid->components, grid->nodeCount()).row(component));
            field.name += " in " + qt(setup.problem->componentNames.at(component));
        }
    }
    if (const MeshPtr& mesh = setup.problem->mesh) {
        field.values = mesh->valuesAtVertices(field.values);
        field.mesh = mesh;
    }
    return field;
}

DomainField categoriesOf(const Setup& setup, const QString& name, const std::vector<int>& categories)
{
    DomainField field =
        fieldOf(setup, name, Eigen::VectorXi::Map(categories.data(), std::ssize(categories)).cast<double>());
    for (Index vertex = 0; field.mesh && vertex < field.values.size(); ++vertex) {
        const Index unknown = field.mesh->unknownAt(vertex);
        field.values[vertex] = unknown < 0 ? 0 : categories[unknown];
    }
    field.colours = ColourScale::categories(name);
    return field;
}

DomainField quantityOf(const Setup& setup, const std::string& quantity, const Vector& x, int component)
{
    if (quantity == "coefficient") {
        const Coefficient& coefficient = setup.problem->coefficient.value();
        if (const MeshPtr& mesh = setup.problem->mesh) {
            const auto at = [&](Index k) {
                return coefficient.at({mesh->vertices[k][0], mesh->vertices[k][1], 0});
            };
            return {.name = qt(coefficient.name),
                    .values = Vector::NullaryExpr(std::ssize(mesh->vertices), at),
                    .mesh = mesh};
        }
        return fieldOf(setup, qt(coefficient.name), sample(*setup.matrix().grid(), coefficient.at));
    }
    if (quantity == "error") {
        return fieldOf(setup, "error", setup.errorOf(x).value(), component);
    }
    DomainField field =
        fieldOf(setup, qt(quantity), quantity == "residual" ? setup.residualOf(x) : x, component);
    if (quantity == "solution" && field.mesh && field.mesh->boundaryPart.size() > 0) {
        field.values += field.mesh->boundaryPart;
    }
    return field;
}

Index unknownNear(const Setup& setup, const Point& shares)
{
    if (const MeshPtr& mesh = setup.problem->mesh) {
        const auto [low, high] = mesh->bounds();
        return std::max<Index>(0,
                               mesh->unknownAt(mesh->vertexNearest({std::lerp(low[0], high[0], shares[0]),
                                                                    std::lerp(low[1], high[1], shares[1])})));
    }
    if (const Grid* grid = setup.matrix().grid()) {
        return grid->components * grid->index(nodeNear(*grid, shares));
    }
    return std::lround(shares[0] * static_cast<double>(setup.matrix().size() - 1));
}

bool hasSpectrum(const Setup& setup)
{
    return setup.problem->splines || setup.matrix().grid() != nullptr;
}

DomainField patchFieldOf(const Setup& setup, int index, const Vector& values)
{
    const SplineStructure::PatchGrid& patch = setup.problem->splines->patches[index];
    return {
        {},
        Vector::NullaryExpr(std::ssize(patch.unknowns),
                            [&](Index k) { return patch.unknowns[k] < 0 ? 0 : values[patch.unknowns[k]]; }),
        patch.grid};
}

int patchOf(const Setup& setup, const Settings& settings)
{
    const auto& splines = setup.problem->splines;
    return splines ? std::min(settings.integer("patch"), static_cast<int>(splines->patches.size())) - 1 : 0;
}

} // namespace solverscope
