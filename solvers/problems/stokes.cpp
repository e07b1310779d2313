#include "solvers/domain/system_detection.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/problems/model_problem.h"

#include <fmt/format.h>

#include <numeric>

namespace solverscope {
namespace {

/// The grids of u on the inner vertical faces, of v on the inner horizontal ones, and of p in the cells.
std::array<Grid, 3> staggeredGrids(int cells)
{
    std::array<Grid, 3> grids;
    for (int field = 0; field < 3; ++field) {
        grids.at(field) =
            Grid::cube(2, GridAxis::cellCentred(cells, field < 2 ? Boundary::Dirichlet : Boundary::Neumann));
        if (field < 2) {
            grids.at(field).axes.at(field) =
                Grid::cube(2, GridAxis::uniform(cells - 1, Boundary::Dirichlet)).axes.at(field);
        }
    }
    return grids;
}

/// K = [A Bᵀ; B 0]. A is (4, −1), with 5 where a parallel wall is half a cell away, and a cell's row of B is
/// h (u_W − u_E + v_S − v_N).
OperatorPtr cavityMatrix(int cells)
{
    const std::array<Grid, 3> grids = staggeredGrids(cells);
    const auto unknownAt = [&](int field, const Node& node) {
        return field * cells * (cells - 1) + static_cast<int>(grids.at(field).index(node));
    };
    std::vector<Triplet> entries;
    for (int field = 0; field < 2; ++field) {
        const Grid& grid = grids.at(field);
        for (Index p = 0; p < grid.nodeCount(); ++p) {
            const Node node = grid.node(p);
            const int own = unknownAt(field, node);
            entries.push_back({own, own, 4});
            for (int side = 0; side < 4; ++side) {
                if (const Node other = node + unitOffset(side / 2, side % 2 == 0 ? -1 : 1);
                    grid.contains(other)) {
                    entries.push_back({own, unknownAt(field, other), -1});
                } else if (side / 2 != field) {
                    entries.push_back({own, own, 1});
                }
            }
            for (const auto& [cell, sign] :
                 {std::pair(node, -1.0), std::pair(node + unitOffset(field), 1.0)}) {
                entries.push_back({own, unknownAt(2, cell), sign / cells});
                entries.push_back({unknownAt(2, cell), own, sign / cells});
            }
        }
    }
    SystemStructure structure{.fields = {"u", "v", "p"}, .meaning = Meaning::Flow};
    for (int field = 0; field < 3; ++field) {
        Ordering unknowns(grids.at(field).nodeCount());
        std::iota(unknowns.begin(), unknowns.end(), unknownAt(field, {}));
        structure.separate.push_back({std::move(unknowns), gridDomain(grids.at(field))});
    }
    structure.constraints = structure.separate.back().unknowns;
    const Index size = structure.constraints.back() + 1;
    const SparsePtr k = share(fromTriplets(size, size, entries));
    structure.nullSpace = constantPressureOf(*k, structure.constraints);
    return std::make_shared<Operator>(k, std::move(structure));
}

Problem buildStokes(const Settings& settings)
{
    const int cells = settings.integer("n");
    Problem problem{.title = fmt::format("Stokes flow in a driven cavity, {0} × {0} cells", cells),
                    .matrix = cavityMatrix(cells),
                    .onStaggeredGrid = cavityMatrix,
                    .mass = Vector::Constant(Index{cells} * cells, 1.0 / cells / cells)};
    problem.rhs.setZero(problem.matrix->size());
    problem.rhs.segment(Index{cells - 1} * (cells - 1), cells - 1)
        .setConstant(2); // The lid moves at speed 1.
    return problem;
}

} // namespace

ProblemKind stokesKind()
{
    return {.about = {"stokes",
                      "Stokes flow",
                      "The driven cavity on a staggered grid: a saddle point, whose pressure is free up to a "
                      "constant.",
                      {Parameter::integer("n", "Cells a side", 16, {2, 1e6},
                                          "Geometric multigrid halves them while they are even.")}},
            .build = buildStokes,
            .size =
                [](const Settings& settings) {
                    return ProblemSize{settings.number("n") * (3 * settings.number("n") - 2), 6};
                },
            .usualSolver = "method=field-split krylov=gmres",
            .hasGrid = Gridded::Perhaps,
            .methodDefaults = {{"multigrid.smoother", "vanka"}}};
}

} // namespace solverscope
