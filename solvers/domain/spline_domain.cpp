#include "solvers/domain/spline_domain.h"

#include "solvers/domain/mesh_domain.h"
#include "solvers/linalg/sparse_builder.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// The coefficients of one patch, as a grid.
struct PatchGrid {
    Grid grid;
    /// The unknown of each node; −1 for a function that the boundary condition has eliminated.
    std::vector<int> unknowns;
};

struct SampledSplines {
    Mesh mesh;
    /// Turns coefficients into values at the vertices.
    SparsePtr evaluation;
    /// What the eliminated functions add to those values.
    Vector boundaryPart;
};

/// Without the outer rows and columns that hold no unknown.
PatchGrid patchGridOf(const SplineSpace& space, int patch)
{
    const auto isEliminated = [&](PatchSide side) {
        return static_cast<int>(std::ranges::all_of(space.functionsOn(side), [&](int local) {
            return space.numberOf(patch, local) >= space.unknowns();
        }));
    };
    const int left = isEliminated(PatchSide::West);
    const int bottom = isEliminated(PatchSide::South);
    PatchGrid result{{2,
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

/// It takes up to four samples a direction in each element, and some 30,000 in all.
SampledSplines samplesOf(const SplineSpace& space, const Vector& boundaryValues)
{
    const auto patches = static_cast<int>(space.geometry().patches.size());
    const int cells =
        std::min(std::max(4 * space.elements(), 32), std::max(4, static_cast<int>(170 / std::sqrt(patches))));
    const int vertices = patches * (cells + 1) * (cells + 1);
    Mesh mesh;
    Vector boundaryPart = Vector::Zero(vertices);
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
                boundaryPart[vertex] += value * boundaryValues[function - space.unknowns()];
            } else if (value != 0) {
                row.add(function, value);
            }
        }
        evaluation.finishRow(row);
    }
    for (int patch = 0; patch < patches; ++patch) {
        addCellsOfPatch(mesh, patch * (cells + 1) * (cells + 1), cells);
    }
    return {std::move(mesh), share(evaluation.take()), std::move(boundaryPart)};
}

class SplineDomain : public MeshDomain {
public:
    SplineDomain(const SplineSpace& space, SampledSplines samples)
        : MeshDomain(std::move(samples.mesh)), m_evaluation(std::move(samples.evaluation)),
          m_boundaryPart(std::move(samples.boundaryPart)), m_basis(space.bases()[0])
    {
        for (int patch = 0; patch < std::ssize(space.geometry().patches); ++patch) {
            m_patches.push_back(patchGridOf(space, patch));
        }
        if (m_patches.size() > 1) {
            m_patchEnds = space.patchEnds();
        }
    }

    [[nodiscard]] Index nodeCount() const override { return m_evaluation->cols(); }

    /// A coefficient lies where its function peaks.
    [[nodiscard]] Point position(Index node) const override
    {
        Index peak = 0;
        atPoints(Vector::Unit(nodeCount(), node)).maxCoeff(&peak);
        return MeshDomain::position(peak);
    }

    /// Each coefficient is the mean of f over its function.
    [[nodiscard]] Vector fit(const Function& f) const override
    {
        const SparseMatrix gather = transposed(*m_evaluation);
        return (gather * sampleAtPoints(f))
            .cwiseQuotient((gather * Vector::Ones(gather.cols())).cwiseMax(1e-12));
    }

    [[nodiscard]] Vector atPoints(Vector atNodes) const override
    {
        Vector values;
        multiply(*m_evaluation, atNodes, values);
        return values;
    }

    void addBoundaryValues(Vector& atPoints) const override { atPoints += m_boundaryPart; }
    [[nodiscard]] Index nodeAtPoint(Index point) const override
    {
        return rowOf(*m_evaluation, point).heaviestColumn();
    }
    [[nodiscard]] const SplineBasis* splineBasis() const override { return &m_basis; }
    [[nodiscard]] int patchCount() const override { return static_cast<int>(m_patches.size()); }

    [[nodiscard]] GridValues onPatch(int patch, const Vector& atNodes) const override
    {
        const std::vector<int>& unknowns = m_patches.at(patch).unknowns;
        return {m_patches[patch].grid, Vector::NullaryExpr(std::ssize(unknowns), [&](Index k) {
                    return unknowns[k] < 0 ? 0 : atNodes[unknowns[k]];
                })};
    }

    [[nodiscard]] std::vector<Index> patchEnds() const override { return m_patchEnds; }

private:
    SparsePtr m_evaluation;
    Vector m_boundaryPart;
    SplineBasis m_basis;
    std::vector<PatchGrid> m_patches;
    std::vector<Index> m_patchEnds;
};

} // namespace

DomainPtr splineDomain(const SplineSpace& space, const Vector& boundaryValues)
{
    return std::make_shared<SplineDomain>(space, samplesOf(space, boundaryValues));
}

} // namespace solverscope
