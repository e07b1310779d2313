#pragma once

#include "solvers/core/anatomy.h"

// Transfers whose coarse unknowns stand for blocks of cells rather than for single nodes.
namespace solverscope {

/// One node for each block of `block` nodes, in every direction that has more than `coarsest`. The last block
/// of a direction may be smaller.
[[nodiscard]] Grid gridOfBlocks(const Grid& fine, int block, int coarsest);

/// The block of each fine unknown.
[[nodiscard]] Coarsening blocksOf(const Grid& fine, const Grid& coarse, int block, int unknownsPerNode);

/// Copies each coarse value to the members of its aggregate.
[[nodiscard]] SparseMatrix piecewiseConstant(const Coarsening& aggregates, Index coarseSize);

/// The transpose of the tensor product of a wavelet's low bands, with the high band in `detailAxis` if given.
[[nodiscard]] SparseMatrix waveletProlongation(const Grid& fine, const Grid& coarse, const Vector& filter,
                                               std::optional<int> detailAxis = {});

} // namespace solverscope
