#include "solvers/methods/multilevel/staggered.h"

#include "solvers/linalg/sparse_builder.h"

namespace solverscope {
namespace {

/// From the inner faces between `cells` / 2 cells to those between `cells`: linear, with zero at the walls.
SparseMatrix betweenFaces(int cells)
{
    std::vector<Triplet> entries;
    for (int k = 0; k < cells / 2 - 1; ++k) {
        entries.insert(entries.end(), {{2 * k, k, 0.5}, {2 * k + 1, k, 1}, {2 * k + 2, k, 0.5}});
    }
    return fromTriplets(cells - 1, cells / 2 - 1, entries);
}

/// Constant; or linear, with ¾ from the nearer cell, and ½ beside a wall, where the velocity vanishes.
SparseMatrix betweenCells(int cells, bool isLinear)
{
    std::vector<Triplet> entries;
    for (int i = 0; i < cells; ++i) {
        const int farther = i / 2 + (i % 2 == 0 ? -1 : 1);
        const bool isInside = farther >= 0 && farther < cells / 2;
        entries.push_back({i, i / 2, !isLinear ? 1 : isInside ? 0.75 : 0.5});
        if (isLinear && isInside) {
            entries.push_back({i, farther, 0.25});
        }
    }
    return fromTriplets(cells, cells / 2, entries);
}

SparseMatrix staggeredProlongation(int cells)
{
    const SparseMatrix faces = betweenFaces(cells);
    const SparseMatrix linear = betweenCells(cells, true);
    const SparseMatrix constant = betweenCells(cells, false);
    std::vector<Triplet> entries;
    int rows = 0;
    int columns = 0;
    for (const SparseMatrix& field :
         {kronecker(linear, faces), kronecker(faces, linear), kronecker(constant, constant)}) {
        for (Index i = 0; i < field.rows(); ++i, ++rows) {
            const SparseRow row = rowOf(field, i);
            for (std::size_t k = 0; k < row.size(); ++k) {
                entries.push_back({rows, columns + row.columns[k], row.values[k]});
            }
        }
        columns += static_cast<int>(field.cols());
    }
    return fromTriplets(rows, columns, entries);
}

} // namespace

Hierarchy staggeredLevels(const MethodContext& context, std::size_t mostLevels, bool isGalerkin)
{
    Hierarchy levels = {{context.matrix}};
    for (int cells = context.matrix->domainOf(2)->grid()->size(0);
         cells > 4 && cells % 2 == 0 && levels.size() < mostLevels; cells /= 2) {
        Level& fine = levels.back();
        const SparsePtr p = share(staggeredProlongation(cells));
        fine.intergrid = sparseIntergrid(p);
        fine.isGalerkin = isGalerkin;
        OperatorPtr coarse = context.problem->onStaggeredGrid(cells / 2);
        if (isGalerkin) {
            coarse = std::make_shared<Operator>(
                share(product(*fine.intergrid->restriction(), product(fine.matrix->sparse(), *p))),
                coarse->structure());
        }
        levels.push_back({coarse});
    }
    return levels;
}

} // namespace solverscope
