#include "solvers/problems/splines/spline_problem.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

SplineSpace spaceOf(const SplineChoices& choices, const std::array<int, 2>& degrees, int refinement)
{
    return {choices.geometry, degrees, 1 << refinement, !choices.nitsche};
}

std::vector<SplineStructure::CoarseLevel> coarseLevelsOf(const SplineChoices& choices, const SplineSpace& top)
{
    SplineEquation homogeneous = choices.equation;
    homogeneous.integrand.source = {};
    std::vector<SplineStructure::CoarseLevel> levels;
    std::optional<SplineSpace> above;
    const bool changesDegree = choices.degrees != choices.lowDegrees;
    for (int refinement = choices.refinement - (changesDegree ? 0 : 1); refinement >= 1; --refinement) {
        SplineSpace space = spaceOf(choices, choices.lowDegrees, refinement);
        DegreeTransfer transfer;
        if (refinement == choices.refinement) {
            transfer = lumpedProjection(top, space);
        } else {
            // The coarse matrices are assembled, so the restriction is the transpose with no factor ½.
            transfer.prolongation = share(embedding(above ? *above : top, space));
            transfer.restriction = share(transposed(*transfer.prolongation));
        }
        levels.push_back(
            {std::make_shared<Operator>(assembleSplines(space, homogeneous, choices.nitsche).matrix),
             transfer.prolongation, transfer.restriction,
             fmt::format("p = {}, h = 1/{}", choices.lowDegrees[0], 1 << refinement)});
        above = std::move(space);
    }
    return levels;
}

/// Without the outer rows and columns that hold no unknown.
SplineStructure::PatchGrid patchGridOf(const SplineSpace& space, int patch)
{
    const auto isEliminated = [&](PatchSide side) {
        return static_cast<int>(std::ranges::all_of(space.functionsOn(side), [&](int local) {
            return space.numberOf(patch, local) >= space.unknowns();
        }));
    };
    const int left = isEliminated(PatchSide::West);
    const int bottom = isEliminated(PatchSide::South);
    SplineStructure::PatchGrid result{
        {2,
         {GridAxis::uniform(space.bases()[0].size() - left - isEliminated(PatchSide::East),
                            Boundary::Dirichlet),
          GridAxis::uniform(space.bases()[1].size() - bottom - isEliminated(PatchSide::North),
                            Boundary::Dirichlet),
          {}}},
        {}};
    for (Index p = 0; p < result.grid.nodeCount(); ++p) {
        const Node node = result.grid.node(p);
        const int function =
            space.numberOf(patch, node[0] + left + space.bases()[0].size() * (node[1] + bottom));
        result.unknowns.push_back(function < space.unknowns() ? function : -1);
    }
    return result;
}

void addCellsOfPatch(Mesh& mesh, int first, int cells)
{
    const int width = cells + 1;
    for (int k = 0; k < cells * cells; ++k) {
        const int corner = first + k % cells + width * (k / cells);
        mesh.triangles.insert(mesh.triangles.end(), {{corner, corner + 1, corner + width + 1},
                                                     {corner, corner + width + 1, corner + width}});
    }
    for (const auto& [start, stride] : {std::pair(0, 1), {cells * width, 1}, {0, width}, {cells, width}}) {
        std::vector<int>& edge = mesh.edges.emplace_back();
        for (int k = 0; k <= cells; ++k) {
            edge.push_back(first + start + k * stride);
        }
    }
}

/// Up to four samples in each element and some 30,000 in all.
Mesh meshOf(const SplineSpace& space, const Vector& boundaryValues)
{
    const auto patches = static_cast<int>(space.geometry().patches.size());
    const int cells =
        std::min(std::max(4 * space.elements(), 32), std::max(4, static_cast<int>(170 / std::sqrt(patches))));
    const int vertices = patches * (cells + 1) * (cells + 1);
    Mesh mesh{.boundaryPart = Vector::Zero(vertices)};
    SparseBuilder evaluation(vertices, space.unknowns());
    WorkRow row(space.unknowns());
    const int width = space.bases()[0].degree + 1;
    for (int vertex = 0; vertex < vertices; ++vertex) {
        const int line = vertex / (cells + 1);
        const int patch = line / (cells + 1);
        const std::array at = {vertex % (cells + 1) / static_cast<double>(cells),
                               line % (cells + 1) / static_cast<double>(cells)};
        const Eigen::Vector2d position = space.geometry().patches[patch].map(at).position;
        mesh.vertices.push_back({position.x(), position.y()});
        const SplineBasis::Values xi = space.bases()[0].at(at[0]);
        const SplineBasis::Values eta = space.bases()[1].at(at[1]);
        for (int a = 0; a < width * (space.bases()[1].degree + 1); ++a) {
            const int function = space.numberOf(patch, xi.first + a % width +
                                                           space.bases()[0].size() * (eta.first + a / width));
            const double value = xi.values[a % width] * eta.values[a / width];
            if (function >= space.unknowns()) {
                mesh.boundaryPart[vertex] += value * boundaryValues[function - space.unknowns()];
            } else if (value != 0) {
                row.add(function, value);
            }
        }
        evaluation.finishRow(row);
    }
    for (int patch = 0; patch < patches; ++patch) {
        addCellsOfPatch(mesh, patch * (cells + 1) * (cells + 1), cells);
    }
    mesh.evaluation = share(evaluation.take());
    return mesh;
}

} // namespace

Problem splineProblem(const SplineChoices& choices)
{
    const auto space =
        std::make_shared<const SplineSpace>(spaceOf(choices, choices.degrees, choices.refinement));
    SplineSystem system = assembleSplines(*space, choices.equation, choices.nitsche);

    SplineStructure structure{.bases = space->bases(), .patchEnds = space->patchEnds()};
    for (int patch = 0; patch < std::ssize(choices.geometry->patches); ++patch) {
        structure.patches.push_back(patchGridOf(*space, patch));
    }
    structure.coarseLevels = [choices, space] { return coarseLevelsOf(choices, *space); };
    structure.l2Error = [space, exact = choices.equation.solution,
                         boundary = system.boundaryValues](const Vector& x) {
        Vector coefficients(space->functions());
        coefficients.head(x.size()) = x;
        coefficients.tail(boundary.size()) = boundary;
        return l2Distance(*space, coefficients, exact);
    };
    return {.title = {},
            .matrix = std::make_shared<Operator>(system.matrix),
            .rhs = std::move(system.rhs),
            .mesh = std::make_shared<const Mesh>(meshOf(*space, system.boundaryValues)),
            .splines = std::make_shared<const SplineStructure>(std::move(structure))};
}

} // namespace solverscope
