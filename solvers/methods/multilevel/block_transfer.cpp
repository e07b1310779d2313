#include "solvers/methods/multilevel/block_transfer.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/linalg/wavelet.h"

#include <algorithm>

namespace solverscope {

Grid gridOfBlocks(const Grid& fine, int block, int coarsest)
{
    Grid coarse = fine;
    for (int d = 0; d < fine.dim; ++d) {
        if (const std::vector<double>& at = fine.axes[d].positions; fine.size(d) > coarsest) {
            coarse.axes[d].positions.clear();
            for (int first = 0; first < fine.size(d); first += block) {
                coarse.axes[d].positions.push_back(
                    (at[first] + at[std::min(first + block, fine.size(d)) - 1]) / 2);
            }
        }
    }
    return coarse;
}

Coarsening blocksOf(const Grid& fine, const Grid& coarse, int block, int unknownsPerNode)
{
    Coarsening blocks{Coarsening::Kind::Aggregates, std::vector<int>(fine.nodeCount() * unknownsPerNode)};
    for (Index p = 0; p < std::ssize(blocks.coarseOf); ++p) {
        Node node = fine.node(p / unknownsPerNode);
        for (int d = 0; d < fine.dim; ++d) {
            node[d] /= coarse.size(d) < fine.size(d) ? block : 1;
        }
        blocks.coarseOf[p] = static_cast<int>(coarse.index(node) * unknownsPerNode + p % unknownsPerNode);
    }
    return blocks;
}

SparseMatrix piecewiseConstant(const Coarsening& aggregates, Index coarseSize)
{
    SparseBuilder builder(std::ssize(aggregates.coarseOf), coarseSize, std::ssize(aggregates.coarseOf));
    for (const int coarse : aggregates.coarseOf) {
        if (coarse >= 0) {
            builder.append(coarse, 1);
        }
        builder.finishRow();
    }
    return builder.take();
}

SparseMatrix waveletProlongation(const Grid& fine, const Grid& coarse, const Vector& filter,
                                 std::optional<int> detailAxis)
{
    SparseMatrix prolongation = diagonalMatrix(Vector::Ones(1));
    for (int d = 0; d < fine.dim; ++d) {
        const SparseMatrix factor =
            coarse.size(d) < fine.size(d)
                ? transposed(waveletBand(filter, fine.size(d), d == detailAxis ? Band::High : Band::Low))
                : diagonalMatrix(Vector::Ones(fine.size(d)));
        kronecker(factor, prolongation).swap(prolongation);
    }
    return prolongation;
}

} // namespace solverscope
