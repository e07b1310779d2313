#include "solvers/methods/factorizations/node_ilu.h"

#include "solvers/linalg/node_blocks.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scratch.h"
#include "solvers/methods/factorizations/ilu.h"
#include "solvers/methods/factorizations/incomplete_factorization.h"
#include "solvers/methods/smoothers/node_relaxation.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

/// M = (I + L) D (I + U), with L and U strictly block triangular.
class NodeIlu : public Method {
public:
    NodeIlu(const OrderedMatrix& a, int level, std::string title)
        : Method(a.source()), m_title(std::move(title)), m_ordered(a), m_size(a.source()->unknownsPerNode())
    {
        const SparseMatrix pattern = levelsOfFill(blockNorms(a.sparse(), m_size), level);
        DenseMatrix blocks = DenseMatrix::Zero(m_size, m_size * pattern.nonZeros());
        DenseMatrix inverses(m_size, a.sparse().rows());
        std::vector<Index> placeOf(pattern.rows(), -1);
        for (int node = 0; node < pattern.rows(); ++node) {
            checkpoint();
            eliminate(pattern, node, placeOf, blocks, inverses);
        }
        collect(pattern, blocks, inverses);
    }

    void apply(const Vector& r, Vector& z) const override
    {
        Scratch y(r.size());
        Scratch scaled(r.size());
        m_ordered.toOrdered(r, y);
        m_unit.solveLower(y);
        multiply(*m_inversePivots, y, scaled);
        m_unit.solveUpper(scaled);
        m_ordered.fromOrdered(scaled, z);
    }

    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override { return m_title; }

    [[nodiscard]] Anatomy anatomy() const override
    {
        const auto original = [this] { return m_ordered.sharedSparse(); };
        const auto u = [this] { return product(*m_pivots, m_unit.u()); };
        const Index entries = m_unit.entries() + m_pivots->nonZeros() - matrix().size();
        Anatomy anatomy{
            .matrices = {{"LU", "L + U", [this, u] { return share(sum(*m_unit.lower, u())); }, original},
                         {"L", "L", [this] { return share(m_unit.l()); }, original},
                         {"U", "U", [u] { return share(u()); }, original},
                         {"remainder", "A − LU",
                          [this, u] {
                              const SparseMatrix& a = m_ordered.sparse();
                              SparseMatrix rest = sum(a, product(m_unit.l(), u()), -1);
                              rest.prune(largestMagnitude(a), 1e-14);
                              return share(std::move(rest));
                          },
                          original}},
            .facts = {{"Step", "x += (LU)⁻¹ (b − Ax), with a pivot block for each node"},
                      {"Entries",
                       fmt::format("{} in L and U, {:.2f} × those of A", formatCount(entries),
                                   static_cast<double>(entries) / static_cast<double>(matrix().nonZeros()))}},
            .storedEntries = entries,
            .order = m_ordered.order(),
            .worksByNodes = true};
        std::ranges::for_each(anatomy.matrices, [this](NamedMatrix& named) { named.nodeSize = m_size; });
        return anatomy;
    }

private:
    [[nodiscard]] auto blockIn(DenseMatrix& all, Index k) const { return all.middleCols(k * m_size, m_size); }

    /// For each earlier node K in the row of I: A_IK ← A_IK A_KK⁻¹, and then A_IJ −= A_IK A_KJ where both
    /// rows have a block.
    void eliminate(const SparseMatrix& pattern, int node, std::vector<Index>& placeOf, DenseMatrix& blocks,
                   DenseMatrix& inverses) const
    {
        const int* const starts = pattern.outerIndexPtr();
        const int* const columns = pattern.innerIndexPtr();
        for (Index k = starts[node]; k < starts[node + 1]; ++k) {
            placeOf[columns[k]] = k;
        }
        for (int c = 0; c < m_size; ++c) {
            const SparseRow row = rowOf(m_ordered.sparse(), Index{node} * m_size + c);
            for (std::size_t k = 0; k < row.size(); ++k) {
                blockIn(blocks, placeOf[row.columns[k] / m_size])(c, row.columns[k] % m_size) = row.values[k];
            }
        }
        DenseMatrix multiplier(m_size, m_size);
        for (Index k = starts[node]; columns[k] < node; ++k) {
            multiplier = blockIn(blocks, k).lazyProduct(blockIn(inverses, columns[k]));
            blockIn(blocks, k) = multiplier;
            for (Index m = starts[columns[k] + 1] - 1; columns[m] > columns[k]; --m) {
                if (placeOf[columns[m]] >= starts[node]) {
                    blockIn(blocks, placeOf[columns[m]]) -= multiplier.lazyProduct(blockIn(blocks, m));
                    countFlops(2 * multiplier.size() * m_size);
                }
            }
        }
        blockIn(inverses, node) = blockIn(blocks, placeOf[node]);
        if (!invertSmall(blockIn(inverses, node))) {
            throw singularNodeBlock(matrix(),
                                    matrix().placeOf(m_ordered.sourceRow(Index{node} * m_size)).first);
        }
    }

    void collect(const SparseMatrix& pattern, const DenseMatrix& blocks, const DenseMatrix& inverses)
    {
        const Index size = matrix().size();
        FactorBuilder unit(size, blocks.size());
        SparseBuilder pivots(size, size, inverses.size());
        SparseBuilder inversePivots(size, size, inverses.size());
        for (Index i = 0; i < size; ++i) {
            const Index node = i / m_size;
            const auto inverse = inverses.row(i % m_size).segment(node * m_size, m_size);
            for (Index k = pattern.outerIndexPtr()[node] * Index{m_size};
                 k < pattern.outerIndexPtr()[node + 1] * Index{m_size}; ++k) {
                const int other = pattern.innerIndexPtr()[k / m_size];
                const int column = other * m_size + static_cast<int>(k % m_size);
                if (other == node) {
                    pivots.append(column, blocks(i % m_size, k));
                    inversePivots.append(column, inverse[k % m_size]);
                } else if (other < node) {
                    unit.lower.append(column, blocks(i % m_size, k));
                } else {
                    unit.upper.append(column, inverse.dot(blocks.col(k)));
                }
            }
            unit.finishRow(i, 1);
            pivots.finishRow();
            inversePivots.finishRow();
        }
        m_unit = unit.take();
        m_pivots = share(pivots.take());
        m_inversePivots = share(inversePivots.take());
    }

    std::string m_title;
    OrderedMatrix m_ordered;
    int m_size;
    /// I + L and I + U.
    Factors m_unit;
    SparsePtr m_pivots;
    SparsePtr m_inversePivots;
};

Ordering unknownsInOrderOfNodes(const Operator& a, const std::string& ordering)
{
    Ordering order = a.nodeOrder();
    if (ordering == "natural") {
        return order;
    }
    const int size = a.unknownsPerNode();
    const Operator nodes(share(order.empty() ? blockNorms(a.sparse(), size)
                                             : blockNorms(submatrix(a.sparse(), order, order), size)),
                         {a.sharedDomain()});
    order.clear();
    for (const int node : orderNamed(ordering, nodes)) {
        for (int field = 0; field < size; ++field) {
            order.push_back(static_cast<int>(a.unknownAt(node, field)));
        }
    }
    return order;
}

} // namespace

MethodPtr nodeIlu(const OperatorPtr& a, int level, const std::string& ordering)
{
    return std::make_shared<NodeIlu>(OrderedMatrix(a, unknownsInOrderOfNodes(*a, ordering)), level,
                                     orderedTitle(fmt::format("block ILU({})", level), ordering));
}

} // namespace solverscope
