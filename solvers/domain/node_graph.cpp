#include "solvers/domain/node_graph.h"

#include "solvers/linalg/node_blocks.h"
#include "solvers/linalg/ordering.h"

namespace solverscope {
namespace {

SparseMatrix symmetricWeights(const SparseMatrix& a)
{
    const SparseMatrix halves = 0.5 * a.cwiseAbs();
    SparseMatrix weights = sum(halves, transposed(halves));
    weights.prune([](Index i, Index j, double weight) { return i != j && weight > 0; });
    return weights;
}

} // namespace

SparseMatrix graphOfNodes(const SparseMatrix& a, int size, const Ordering& order)
{
    if (size == 1) {
        return symmetricWeights(a);
    }
    return symmetricWeights(order.empty() ? blockNorms(a, size)
                                          : blockNorms(submatrix(a, order, order), size));
}

SparseMatrix graphOfField(const SparseMatrix& a, const Ordering& unknowns)
{
    SparseMatrix own = symmetricWeights(submatrix(a, unknowns, unknowns));
    if (own.nonZeros() >= own.rows()) {
        return own;
    }
    const SparseMatrix outwards = submatrix(a, unknowns, naturalOrder(a.cols())).cwiseAbs();
    SparseMatrix back = transposed(outwards);
    // An unknown that is coupled to very many would link them all.
    constexpr int mostLinked = 60;
    const std::vector<int> starts(back.outerIndexPtr(), back.outerIndexPtr() + back.rows() + 1);
    back.prune([&](Index i, Index, double) { return starts[i + 1] - starts[i] <= mostLinked; });
    const double largest = largestMagnitude(outwards);
    return symmetricWeights(product(outwards, back / (largest > 0 ? largest : 1)));
}

} // namespace solverscope
