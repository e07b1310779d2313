#include "solvers/methods/multilevel/node_aggregation.h"

#include "solvers/linalg/block_product.h"
#include "solvers/linalg/node_blocks.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/methods/multilevel/energy_minimisation.h"
#include "solvers/methods/multilevel/pseudo_inverse.h"
#include "solvers/methods/smoothers/node_relaxation.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace solverscope {
namespace {

struct NodeAggregates {
    /// −1 for a node in none.
    std::vector<int> of;
    /// The node that founded each.
    Ordering roots;
};

/// Each node with itself and its strong neighbours.
SparseMatrix strongNodes(const SparseMatrix& a, int size, double threshold)
{
    SparseMatrix norms = blockNorms(a, size);
    const Vector roots = diagonalOf(norms).cwiseSqrt();
    norms.prune(
        [&](Index i, Index j, double norm) { return i == j || norm > threshold * roots[i] * roots[j]; });
    norms.coeffs().setOnes();
    return norms;
}

/// A node whose strong neighbours are all free founds an aggregate with them. The rest join their lowest
/// neighbour's.
NodeAggregates aggregateNodes(const SparseMatrix& strong)
{
    std::vector<int> founded(strong.rows(), -1);
    Ordering roots;
    for (int i = 0; i < strong.rows(); ++i) {
        const std::span<const int> members = rowOf(strong, i).columns;
        if (members.size() > 1 && std::ranges::all_of(members, [&](int j) { return founded[j] < 0; })) {
            std::ranges::for_each(members, [&](int j) { founded[j] = static_cast<int>(roots.size()); });
            roots.push_back(i);
        }
    }
    NodeAggregates aggregates{founded, roots};
    for (int i = 0; i < strong.rows(); ++i) {
        const std::span<const int> neighbours = rowOf(strong, i).columns;
        const auto placed = std::ranges::find_if(neighbours, [&](int j) { return founded[j] >= 0; });
        aggregates.of[i] = founded[i] < 0 && placed != neighbours.end() ? founded[*placed] : founded[i];
    }
    return aggregates;
}

/// Gram-Schmidt, applied twice: `z` becomes Q, and R is returned. A column that depends on the earlier ones
/// becomes zero, as does its row of R.
DenseMatrix orthonormaliseModes(DenseMatrix& z)
{
    DenseMatrix r = DenseMatrix::Zero(z.cols(), z.cols());
    for (Index k = 0; k < z.cols(); ++k) {
        const double before = z.col(k).norm();
        for (Index m = 0; m < 2 * k; ++m) {
            const double part = z.col(m % k).dot(z.col(k));
            z.col(k) -= part * z.col(m % k);
            r(m % k, k) += part;
        }
        const double left = z.col(k).norm();
        r(k, k) = left > 1e-10 * before ? left : 0;
        z.col(k) *= r(k, k) > 0 ? 1 / left : 0;
    }
    countFlops(4 * z.size() * z.cols());
    return r;
}

/// T, with T · coarseModes = modes. With `keepsRoots`, T instead copies each aggregate's root to its nodes.
SparseMatrix tentativeProlongator(const NodeAggregates& aggregates, const DenseMatrix& modes, int size,
                                  bool keepsRoots, DenseMatrix& coarseModes)
{
    const int width = keepsRoots ? size : static_cast<int>(modes.cols());
    std::vector<Ordering> members(aggregates.roots.size());
    for (int i = 0; i < modes.rows(); ++i) {
        if (const int aggregate = aggregates.of[i / size]; aggregate >= 0) {
            members[aggregate].push_back(i);
        }
    }
    coarseModes.resize(std::ssize(members) * width, modes.cols());
    std::vector<Triplet> entries;
    for (int aggregate = 0; aggregate < std::ssize(members); ++aggregate) {
        const Ordering& rows = members[aggregate];
        DenseMatrix q =
            keepsRoots ? DenseMatrix(DenseMatrix::Identity(size, size).replicate(std::ssize(rows) / size, 1))
                       : DenseMatrix(modes(rows, Eigen::indexing::all));
        coarseModes.middleRows(Index{aggregate} * width, width) =
            keepsRoots ? DenseMatrix(modes.middleRows(Index{aggregates.roots[aggregate]} * size, size))
                       : orthonormaliseModes(q);
        for (Index k = 0; k < q.size(); ++k) {
            if (const double value = q(k / width, k % width); value != 0) {
                entries.push_back({rows[k / width], aggregate * width + static_cast<int>(k % width), value});
            }
        }
    }
    return fromTriplets(modes.rows(), coarseModes.rows(), entries);
}

/// The power method approaches it from below, and a twentieth makes up for that.
double radiusOfBlockJacobi(const SparseMatrix& a, const SparseMatrix& inverseBlocks)
{
    Vector x = randomVector(a.rows(), 1);
    Vector image;
    for (int step = 0; step < 20; ++step) {
        checkpoint();
        x.normalize();
        multiply(a, x, image);
        multiply(inverseBlocks, image, x);
    }
    return std::max(1.05 * x.norm(), 1.0);
}

/// Which aggregates each node may take values from: those within so many strong steps.
SparseMatrix aggregatesWithin(int steps, const SparseMatrix& strong, const NodeAggregates& aggregates)
{
    std::vector<Triplet> entries;
    for (int node = 0; node < strong.rows(); ++node) {
        if (aggregates.of[node] >= 0) {
            entries.push_back({node, aggregates.of[node], 1});
        }
    }
    SparseMatrix reach = fromTriplets(strong.rows(), std::ssize(aggregates.roots), entries);
    for (int step = 0; step < steps; ++step) {
        reach = product(strong, reach);
    }
    return reach;
}

/// A coarse unknown is dead if its column of P is zero, or lies in the null space. It gets an equation of its
/// own.
SparsePtr withDeadUnknownsHeld(const SparsePtr& coarse, const Vector& sizes)
{
    const Vector diagonal = diagonalOf(*coarse);
    const Vector dead = (diagonal.array().abs() <= cancellation * sizes.array()).cast<double>();
    const double mean = dead.all() ? sizes.mean() : diagonal.mean();
    return dead.any() ? share(sum(*coarse, diagonalMatrix(mean * dead))) : coarse;
}

} // namespace

bool addNodeLevel(Hierarchy& levels, DenseMatrix& modes, const NodeAggregation& how)
{
    Level& fine = levels.back();
    const int size = fine.matrix->unknownsPerNode();
    const Ordering order = fine.matrix->nodeOrder();
    const auto byNodes = [&](const SparsePtr& matrix) {
        return order.empty() ? matrix : share(submatrix(*matrix, order, order));
    };
    const SparsePtr a = byNodes(fine.matrix->sharedSparse());
    const DenseMatrix ownModes = order.empty() ? modes : modes(order, Eigen::indexing::all);

    const SparseMatrix strong = strongNodes(*a, size, how.threshold);
    const NodeAggregates aggregates = aggregateNodes(strong);
    const bool keepsRoots = how.prolongator == Prolongator::RootNode;
    const int width = keepsRoots ? size : static_cast<int>(modes.cols());
    if (aggregates.roots.empty() || std::ssize(aggregates.roots) * width * 10 > a->rows() * 9) {
        return false;
    }
    DenseMatrix coarseModes;
    SparseMatrix p = tentativeProlongator(aggregates, ownModes, size, keepsRoots, coarseModes);
    const SparsePtr inverseBlocks = byNodes(inverseNodeBlocks(*fine.matrix));
    if (how.prolongator == Prolongator::Smoothed) {
        p = sum(p, product(*inverseBlocks, product(*a, p)),
                -4 / (3 * radiusOfBlockJacobi(*a, *inverseBlocks)));
    } else if (how.prolongator != Prolongator::Tentative) {
        p = withLeastEnergy(p, {*a, *inverseBlocks, aggregatesWithin(keepsRoots ? 2 : 1, strong, aggregates),
                                ownModes, coarseModes, keepsRoots ? aggregates.roots : Ordering()});
    }
    const SparsePtr r = share(transposed(p));
    const SparsePtr galerkin = galerkinByBlocks(*a, p, size, width);
    const SparsePtr coarse = withDeadUnknownsHeld(galerkin ? galerkin : share(tripleProduct(*r, *a, p)),
                                                  p.cwiseAbs2().transpose() * diagonalOf(*a).cwiseAbs());

    Coarsening coarsening{Coarsening::Kind::Aggregates, std::vector<int>(a->rows())};
    for (Index i = 0; i < a->rows(); ++i) {
        const int aggregate =
            aggregates.of[fine.matrix->hasSeparateFields() ? i : fine.matrix->placeOf(i).first];
        coarsening.coarseOf[i] = aggregate < 0 ? -1 : aggregate * width;
    }
    fine.coarsening = std::make_shared<const Coarsening>(std::move(coarsening));
    fine.intergrid = order.empty()
                         ? sparseIntergrid(share(std::move(p)), r)
                         : sparseIntergrid(share(submatrix(p, inverseOrder(order), naturalOrder(p.cols()))));
    fine.modes = std::make_shared<const DenseMatrix>(std::exchange(modes, coarseModes));
    SystemStructure structure{.fields = numberedFields(width, "mode "),
                              .nearNullVectors = [coarseModes] { return coarseModes; },
                              .nullSpace = NullSpace()};
    levels.push_back({std::make_shared<Operator>(coarse, std::move(structure))});
    return true;
}

} // namespace solverscope
