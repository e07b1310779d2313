#include "widgets/figures/volume_figure.h"

#include "solvers/domain/mesh_domain.h"
#include "widgets/figures/mesh_figure.h"
#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// A little off, since a plane through vertices would cut slivers, or nothing.
double heightOfSlice(const Domain& domain, double slice)
{
    return std::lerp(domain.bounds()[0][2], domain.bounds()[1][2], 1.37e-4 + 0.9997 * slice);
}

ValuedSurface wholeSkinOf(const Volume& volume, const Vector& values)
{
    return {volume.vertices, {values.begin(), values.end()}, volume.skin};
}

/// Without the cells that touch the boundary.
Volume peeled(const Volume& volume)
{
    const Ordering boundary = volume.boundary();
    Volume core{.vertices = volume.vertices, .tetrahedra = volume.tetrahedra};
    std::erase_if(core.tetrahedra, [&](const std::array<int, 4>& cell) {
        return std::ranges::any_of(cell,
                                   [&](int vertex) { return std::ranges::binary_search(boundary, vertex); });
    });
    core.findSkin();
    return core;
}

/// Categories cannot be mixed, so each corner gets its own third of a triangle.
ValuedSurface inThirds(const ValuedSurface& whole)
{
    ValuedSurface parts;
    for (const std::array<int, 3>& corners : whole.triangles) {
        for (int k = 0; k < 3; ++k) {
            const auto first = static_cast<int>(parts.vertices.size());
            for (const std::array<double, 3> weights :
                 {std::array{1.0, 0.0, 0.0}, {0.5, 0.5, 0}, {1.0 / 3, 1.0 / 3, 1.0 / 3}, {0.5, 0, 0.5}}) {
                Point& point = parts.vertices.emplace_back();
                for (int term = 0; term < 9; ++term) {
                    point.at(term % 3) +=
                        weights.at(term / 3) * whole.vertices[corners.at((k + term / 3) % 3)].at(term % 3);
                }
                parts.values.push_back(whole.values[corners.at(k)]);
            }
            parts.triangles.insert(parts.triangles.end(),
                                   {{first, first + 1, first + 2}, {first, first + 2, first + 3}});
        }
    }
    return parts;
}

} // namespace

Solid boxAround(const Domain& domain, const ColourScale& colours, double margin)
{
    const auto [low, high] = domain.bounds();
    Solid solid{.colours = colours};
    for (int d = 0; d < 3; ++d) {
        solid.axes.at(d) = {QString(QChar("xyz"[d])), {low.at(d) - margin, high.at(d) + margin}};
    }
    solid.useEqualScales();
    return solid;
}

void addSurface(Solid& solid, const ValuedSurface& surface)
{
    const auto first = static_cast<int>(solid.vertices.size());
    for (std::size_t k = 0; k < surface.vertices.size(); ++k) {
        solid.vertices.push_back({solid.fractionsOf(surface.vertices[k]), surface.values[k]});
    }
    for (const auto& [a, b, c] : surface.triangles) {
        solid.triangles.push_back({first + a, first + b, first + c});
    }
    solid.isFaceted = true;
}

Mesh seenFromSide(const ValuedSurface& surface, int up)
{
    Mesh mesh{.triangles = surface.triangles};
    for (const Point& vertex : surface.vertices) {
        mesh.vertices.push_back({vertex[0], vertex.at(up)});
    }
    std::ranges::sort(mesh.triangles, {}, [&](const std::array<int, 3>& corners) {
        const auto depthOf = [&](int k) {
            return up == 1 ? surface.vertices[corners.at(k)][2] : -surface.vertices[corners.at(k)][1];
        };
        return depthOf(0) + depthOf(1) + depthOf(2);
    });
    return mesh;
}

Figure volumeSlice(const DomainField& field, double slice)
{
    const Volume& volume = withCells(*field.domain->volume());
    const double z = heightOfSlice(*field.domain, slice);
    ValuedSurface surface = sectionOf(volume, field.values, z, field.colours.isCategorical());
    const bool isSection = !surface.triangles.empty();
    surface = isSection ? surface : wholeSkinOf(volume, field.values);
    const auto flat = std::make_shared<DomainField>(field);
    flat->values = Vector::Map(surface.values.data(), std::ssize(surface.values));
    for (Point& vertex : surface.vertices) {
        vertex[2] = isSection ? 0 : vertex[2];
    }
    flat->domain = isSection ? volumeDomain({.vertices = surface.vertices, .skin = surface.triangles})
                             : std::make_shared<MeshDomain>(seenFromSide(surface, 1));
    Chart chart = meshChart(flat);
    // A vertex of the section is no row of the matrix.
    chart.readOut = [readOut = chart.readOut](const Viewport& viewport, const QPointF& at) {
        return readOut(viewport, at).section('\n', 0, 1);
    };
    const auto [low, high] = field.domain->bounds();
    return {.caption = isSection ? "z = " + numberText(std::lerp(low[2], high[2], slice)) : "from above",
            .charts = {chart}};
}

Figure volumeCategories(const DomainField& field)
{
    const Volume& volume = withCells(*field.domain->volume());
    const Vector onSkin = field.values(volume.boundary());
    const bool isSkinPlain = !volume.tetrahedra.empty() && onSkin.minCoeff() == onSkin.maxCoeff();
    const Volume core = isSkinPlain ? peeled(volume) : Volume();
    Solid solid = boxAround(*field.domain, field.colours);
    addSurface(solid, inThirds(wholeSkinOf(core.skin.empty() ? volume : core, field.values)));
    return {.caption = core.skin.empty() ? "" : "beneath the boundary",
            .solid = std::make_shared<Solid>(std::move(solid))};
}

Solid volumeSurface(const DomainField& field, double slice)
{
    if (field.colours.isCategorical()) {
        return *volumeCategories(field).solid;
    }
    const Volume& volume = withCells(*field.domain->volume());
    Solid solid = boxAround(*field.domain, field.colours);
    if (slice == 1 || volume.tetrahedra.empty()) {
        addSurface(solid, wholeSkinOf(volume, field.values));
    } else {
        addSurface(solid, skinBelow(volume, field.values, heightOfSlice(*field.domain, slice)));
        addSurface(solid, sectionOf(volume, field.values, heightOfSlice(*field.domain, slice)));
    }
    return solid;
}

Solid volumeIsosurfaces(const DomainField& field, double level)
{
    Solid solid = boxAround(*field.domain, field.colours);
    for (const double signedLevel : {-level, level}) {
        addSurface(solid, isosurfaceOf(withCells(*field.domain->volume()), field.values, signedLevel));
    }
    return solid;
}

} // namespace solverscope
