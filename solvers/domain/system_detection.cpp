#include "solvers/domain/system_detection.h"

#include "solvers/domain/detection.h"
#include "solvers/platform/monitor.h"

#include <algorithm>
#include <array>
#include <bitset>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <utility>

namespace solverscope {
namespace {

/// Blocks between nodes that are this full couple different fields.
constexpr double fullBlock = 0.55;

/// How well a layout suits a pattern.
struct NodeScore {
    /// Of the rows that reach another node, the share that reach every neighbour of their node,
    double agreement = 0;
    /// and the share with an entry off the diagonal within their node.
    double inner = 0;
    /// How full the blocks between two nodes are, and those of one node off their diagonals.
    double fill = 0;
    double innerFill = 0;
    double neighbours = 0;
    /// The rows a node that are coupled within it only, as a constraint on the fields of one cell is.
    double local = 0;

    [[nodiscard]] bool hasLocalRows() const { return agreement >= 0.9 && local >= 0.9 && neighbours > 2; }
};

/// A large matrix is judged by a sample of its nodes, so far apart.
Index sampleStride(Index nodes)
{
    return (nodes / 3000) | 1;
}

/// Counts over the nodes of one layout.
class NodeCensus {
public:
    NodeCensus(const SparseMatrix& graph, NodeLayout layout)
        : m_graph(&graph), m_layout(layout), m_nodes(graph.rows() / layout.size), m_lastNode(m_nodes, -1),
          m_lastRow(m_nodes, -1)
    {
    }

    [[nodiscard]] NodeScore score()
    {
        checkpoint();
        double counted = 0;
        for (Index node = 0; node < m_nodes; node += sampleStride(m_nodes)) {
            counted += count(node) ? 1 : 0;
        }
        const double size = m_layout.size;
        return {m_agreeing / m_reaching,
                m_withInner / m_reaching,
                m_outerEntries / (size * size * m_blocks),
                m_innerEntries / (size * (size - 1) * counted),
                m_blocks / counted,
                m_local / counted};
    }

private:
    [[nodiscard]] Index nodeOf(Index unknown) const
    {
        return m_layout.isByField ? unknown % m_nodes : unknown / m_layout.size;
    }

    /// False for a node that is coupled to no other.
    bool count(Index node)
    {
        int neighbours = 0;
        std::vector<int> reached;
        for (int field = 0; field < m_layout.size; ++field) {
            const Index i = m_layout.isByField ? field * m_nodes + node : node * m_layout.size + field;
            int own = 0;
            int inner = 0;
            for (const int j : rowOf(*m_graph, i).columns) {
                if (const Index other = nodeOf(j); other != node) {
                    ++m_outerEntries;
                    neighbours += std::exchange(m_lastNode[other], node) != node ? 1 : 0;
                    own += std::exchange(m_lastRow[other], i) != i ? 1 : 0;
                } else {
                    inner += j != i ? 1 : 0;
                }
            }
            m_local += own == 0 && inner > 0 ? 1 : 0;
            if (own > 0) {
                reached.push_back(own);
                m_withInner += inner > 0 ? 1 : 0;
                m_innerEntries += inner;
            }
        }
        m_blocks += neighbours;
        m_reaching += static_cast<double>(reached.size());
        m_agreeing += static_cast<double>(std::ranges::count(reached, neighbours));
        return neighbours > 0;
    }

    const SparseMatrix* m_graph;
    NodeLayout m_layout;
    Index m_nodes;
    std::vector<Index> m_lastNode;
    std::vector<Index> m_lastRow;
    double m_reaching = 0;
    double m_agreeing = 0;
    double m_withInner = 0;
    double m_outerEntries = 0;
    double m_innerEntries = 0;
    double m_blocks = 0;
    double m_local = 0;
};

/// Several nodes with such rows also pass for one.
NodeLayout smallestWithLocalRows(const SparseMatrix& a, NodeLayout layout)
{
    for (int size = 2; size < layout.size; ++size) {
        if (layout.size % size == 0 && NodeCensus(a, {size, layout.isByField}).score().hasLocalRows()) {
            return {size, layout.isByField};
        }
    }
    return layout;
}

/// A line or a slab of a scalar grid also has rows that agree. But it couples to the next one point by point,
/// and within itself along a band, so both kinds of block are sparse; and lines follow each other in a chain.
bool isSystem(const NodeScore& score, int size, Index nodes)
{
    const bool isCoupled = score.inner >= 0.5 || score.fill >= 1.2 / size;
    const bool hasFullBlocks = score.fill >= fullBlock || score.innerFill >= (size < 4 ? 0.5 : 0.85);
    const bool isDense = score.neighbours > 0.9 * static_cast<double>(nodes - 1);
    const bool isChain = score.neighbours <= 2 && score.fill < 0.9;
    return score.agreement >= 0.9 && isCoupled && hasFullBlocks && !isChain && !isDense;
}

/// Whether neighbouring points of a scalar grid could be what a layout takes for the fields of a node. A wide
/// stencil, or a thin or periodic grid, gives rows that agree and blocks that are nearly full.
class ScalarLikeness {
public:
    ScalarLikeness(const SparseMatrix& a, const SparseMatrix& graph, NodeLayout layout)
        : m_layout(layout), m_nodes(a.rows() / layout.size)
    {
        for (Index node = 0; node < m_nodes; node += sampleStride(m_nodes)) {
            countBlocks(graph, node);
            countValues(a, node);
        }
    }

    [[nodiscard]] bool holds(bool hasFullBlocks) const
    {
        // Each field has a constant of its own that costs nothing, as the translations of a body.
        if (m_rowsWithFreeFields >= 0.1 * m_rows) {
            return false;
        }
        return m_lopsidedNodes * m_layout.size >= 0.5 * m_rows || fieldsFormALine() ||
               (m_areFieldsAlike &&
                (m_opposesDiagonal ||
                 (m_haveOneDiagonal && (!hasFullBlocks || m_hasCrossedBlock || m_lengths.size() == 1))));
    }

private:
    using Block = std::bitset<64>;

    [[nodiscard]] Index nodeOf(Index i) const { return m_layout.isByField ? i % m_nodes : i / m_layout.size; }
    [[nodiscard]] Index fieldOf(Index i) const
    {
        return m_layout.isByField ? i / m_nodes : i % m_layout.size;
    }
    [[nodiscard]] Index unknownAt(Index node, Index field) const
    {
        return m_layout.isByField ? field * m_nodes + node : node * m_layout.size + field;
    }

    /// A band that is cut into blocks leaves triangles. The blocks of a system have symmetric patterns.
    void countBlocks(const SparseMatrix& graph, Index node)
    {
        std::map<Index, std::array<Block, 2>> blocks;
        for (Index field = 0; field < m_layout.size; ++field) {
            for (const int j : rowOf(graph, unknownAt(node, field)).columns) {
                auto& [block, mirrored] = blocks[nodeOf(j)];
                block.set(8 * field + fieldOf(j));
                mirrored.set(8 * fieldOf(j) + field);
                m_distances.set(std::abs(field - fieldOf(j)));
            }
        }
        const Block diagonal = 0x8040'2010'0804'0201;
        m_hasCrossedBlock = m_hasCrossedBlock || std::ranges::any_of(blocks, [&](const auto& entry) {
                                return (entry.second[0] & diagonal).none();
                            });
        m_lopsidedNodes +=
            std::ranges::any_of(blocks, [](const auto& entry) { return entry.second[0] != entry.second[1]; })
                ? 1
                : 0;
    }

    /// Diffusion on a graph has a dominant diagonal and no coupling of its sign, and treats the points of a
    /// node alike.
    void countValues(const SparseMatrix& a, Index node)
    {
        for (Index field = 0; field < m_layout.size; ++field) {
            const Index i = unknownAt(node, field);
            const double diagonal = a.coeff(i, i);
            const double rounding = 1e-10 * std::abs(diagonal);
            const SparseRow row = rowOf(a, i);
            Vector sums = Vector::Zero(m_layout.size);
            for (std::size_t k = 0; k < row.size(); ++k) {
                const Index j = row.columns[k];
                sums[fieldOf(j)] += row.values[k];
                if (j != i && std::abs(row.values[k]) > rounding) {
                    m_opposesDiagonal = m_opposesDiagonal && row.values[k] * diagonal < 0;
                    m_areFieldsAlike =
                        m_areFieldsAlike &&
                        (nodeOf(j) != node || std::abs(a.coeff(j, i) - row.values[k]) <= rounding ||
                         (std::abs(a.coeff(j, j) - diagonal) <= rounding &&
                          a.coeff(j, i) * row.values[k] > 0));
                    m_haveOneDiagonal = m_haveOneDiagonal &&
                                        (nodeOf(j) != node || std::abs(a.coeff(j, j) - diagonal) <= rounding);
                }
            }
            m_opposesDiagonal = m_opposesDiagonal && sums.sum() / diagonal > -1e-6;
            m_rowsWithFreeFields += row.size() > 1 && sums.cwiseAbs().maxCoeff() <= 1e4 * rounding ? 1 : 0;
            m_lengths.insert(row.size());
            ++m_rows;
        }
    }

    /// Fields at some distance from each other are never coupled, like the points of a line or a ring.
    [[nodiscard]] bool fieldsFormALine() const { return std::cmp_less(m_distances.count(), m_layout.size); }

    NodeLayout m_layout;
    Index m_nodes;
    std::bitset<8> m_distances;
    double m_rows = 0;
    double m_rowsWithFreeFields = 0;
    double m_lopsidedNodes = 0;
    bool m_opposesDiagonal = true;
    bool m_areFieldsAlike = true;
    bool m_haveOneDiagonal = true;
    /// Whether two nodes are coupled, but no field of one to the same field of the other, as where a ring
    /// closes.
    bool m_hasCrossedBlock = false;
    /// Of the rows; on a periodic grid there is only one.
    std::set<std::size_t> m_lengths;
};

/// Whether the row reaches other fields as one of a stiffness matrix does: symmetrically, only at nodes where
/// it reaches its own, and so that a translation along them gives it no force.
bool isRowOfStiffness(const SparseMatrix& a, NodeLayout layout, Index i)
{
    constexpr double printedDigits = 1e-5;
    const Index stride = layout.isByField ? a.rows() / layout.size : 1;
    const auto fieldOf = [&](Index k) { return k / stride % layout.size; };
    Vector forces = Vector::Zero(layout.size);
    double size = 0;
    for (SparseMatrix::InnerIterator entry(a, i); entry; ++entry) {
        const Index j = entry.col();
        if (fieldOf(j) == fieldOf(i) || entry.value() == 0) {
            continue;
        }
        if (a.coeff(i, j + (fieldOf(i) - fieldOf(j)) * stride) == 0 ||
            std::abs(a.coeff(j, i) - entry.value()) > printedDigits * std::abs(entry.value())) {
            return false;
        }
        forces[fieldOf(j)] += entry.value();
        size += std::abs(entry.value());
    }
    return forces.lpNorm<1>() < printedDigits * size;
}

/// A bar along an axis couples one field only, so the pattern of a truss shows no blocks. Its values do.
bool isStiffness(const SparseMatrix& a, NodeLayout layout)
{
    double rows = 0;
    double fitting = 0;
    for (Index i = 0; i < a.rows(); i += 1 + 210 * (a.rows() / 1'000'000)) {
        rows += rowOf(a, i).size() > 1 ? 1 : 0;
        fitting += isRowOfStiffness(a, layout, i) ? 1 : 0;
        if (constexpr double fairTry = 2000; rows > fairTry && fitting == 0) {
            break;
        }
    }
    return fitting > 0.6 * rows;
}

/// Of the displacements in space or in a plane; one unknown a node if neither fits.
NodeLayout layoutOfStiffness(const SparseMatrix& a)
{
    for (const NodeLayout layout : {NodeLayout{3, false}, {2, false}, {3, true}, {2, true}}) {
        if (a.rows() % layout.size == 0 && a.rows() / layout.size >= 4 && isStiffness(a, layout)) {
            return layout;
        }
    }
    return {};
}

bool isRealForm(const SparseMatrix& a, bool isByField)
{
    const Index half = a.rows() / 2;
    const auto partOf = [&](Index i) { return isByField ? i / half : i % 2; };
    const auto partnerOf = [&](Index i) { return isByField ? (i + half) % a.rows() : i ^ 1; };
    const double tolerance = 1e-12 * largestMagnitude(a);
    // Two halves that are tied at a few places off the diagonal are a ring, cut and joined with a twist.
    Index imaginaryEntries = 0;
    bool hasImaginaryDiagonal = false;
    for (Index i = 0; i < a.rows(); ++i) {
        const SparseRow row = rowOf(a, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            const bool isImaginary = partOf(i) != partOf(row.columns[k]);
            if (std::abs(row.values[k] + (isImaginary ? 1 : -1) *
                                             a.coeff(partnerOf(i), partnerOf(row.columns[k]))) > tolerance) {
                return false;
            }
            if (isImaginary && std::abs(row.values[k]) > tolerance) {
                ++imaginaryEntries;
                hasImaginaryDiagonal = hasImaginaryDiagonal || row.columns[k] == partnerOf(i);
            }
        }
    }
    return hasImaginaryDiagonal || imaginaryEntries > (isByField ? a.rows() / 2 : 0);
}

/// Whether the row has an entry off the diagonal in a column that passes the test.
template <class Test>
bool reaches(const SparseMatrix& a, Index i, const Test& test)
{
    const SparseRow row = rowOf(a, i);
    for (std::size_t k = 0; k < row.size(); ++k) {
        if (row.columns[k] != i && row.values[k] != 0 && test(row.columns[k])) {
            return true;
        }
    }
    return false;
}

/// Whether the matrix of these unknowns is symmetric, and each of the two sets has a block that may be
/// definite, by its minors of order 2.
bool hasFieldsOfOppositeSign(const SparseMatrix& whole, const Ordering& positive, const Ordering& negative)
{
    Ordering both;
    std::ranges::merge(positive, negative, std::back_inserter(both));
    const SparseMatrix a = submatrix(whole, both, both);
    const Vector diagonal = diagonalOf(a);
    const Vector roots = diagonal.cwiseAbs().cwiseSqrt();
    for (Index i = 0; i < a.rows(); ++i) {
        for (SparseMatrix::InnerIterator entry(a, i); entry; ++entry) {
            if ((diagonal[i] > 0) == (diagonal[entry.col()] > 0) &&
                std::abs(entry.value()) > 1.001 * roots[i] * roots[entry.col()]) {
                return false;
            }
        }
    }
    return isSymmetric(a, 1e-12);
}

} // namespace

NodeLayout detectNodes(const SparseMatrix& a)
{
    NodeLayout best;
    if (a.nonZeros() < 3 * a.rows() || !detectGridSizes(a).empty()) {
        return best;
    }
    // Stored zeros may fill the blocks of a scalar grid.
    if ((a.coeffs() == 0).any() && !detectGridSizes(pruned(a, 0)).empty()) {
        return best;
    }
    // The pattern of A alone is tried first, which spares a large scalar matrix its transpose.
    std::optional<SparseMatrix> graph;
    double bestFill = 0;
    for (int size = 8; size >= 2; --size) {
        for (const bool isByField : {false, true}) {
            const NodeScore own = a.rows() % size == 0 && a.rows() / size >= 4
                                      ? NodeCensus(a, {size, isByField}).score()
                                      : NodeScore();
            if (own.hasLocalRows()) {
                return smallestWithLocalRows(a, {size, isByField});
            }
            if (!(own.agreement >= 0.3)) {
                continue;
            }
            if (!graph) {
                graph = sum(a, transposed(a));
            }
            if (const NodeScore score = NodeCensus(*graph, {size, isByField}).score();
                isSystem(score, size, a.rows() / size) && score.fill > bestFill &&
                !ScalarLikeness(a, *graph, {size, isByField}).holds(score.fill >= fullBlock)) {
                best = {size, isByField};
                bestFill = score.fill;
            }
        }
    }
    return best.size > 1 ? best : layoutOfStiffness(a);
}

NodeLayout layoutOfSize(const SparseMatrix& a, int size)
{
    for (const bool isByField : {false, true}) {
        if (size > 1 && isStiffness(a, {size, isByField})) {
            return {size, isByField};
        }
    }
    const auto meritOf = [&](bool isByField) {
        const NodeScore score = NodeCensus(a, {size, isByField}).score();
        // The halves of a regular mesh agree too, but they are hardly coupled, and the nodes' own blocks are.
        const bool areFieldsApart = score.inner < 0.1 && score.fill < 1.2 / size;
        return isByField && areFieldsApart && NodeCensus(a, {size, false}).score().fill > 1.2 / size
                   ? 0
                   : score.agreement + score.fill + score.inner / 10;
    };
    return {size, size > 1 && meritOf(true) > meritOf(false) + 0.05};
}

std::optional<NodeLayout> detectRealForm(const SparseMatrix& a)
{
    for (const bool isByField : {false, true}) {
        if (a.rows() % 2 == 0 && a.rows() > 4 && isRealForm(a, isByField)) {
            return NodeLayout{2, isByField};
        }
    }
    return std::nullopt;
}

Ordering detectConstraints(const SparseMatrix& a)
{
    const Vector diagonal = diagonalOf(a);
    if (diagonal.minCoeff() > 0 || diagonal.maxCoeff() < 0) {
        return {};
    }
    // By the sign of the diagonal: zero, positive, negative.
    std::array<Ordering, 3> rows;
    for (int i = 0; i < a.rows(); ++i) {
        if (reaches(a, i, [](int) { return true; })) {
            rows.at(diagonal[i] == 0 ? 0 : diagonal[i] > 0 ? 1 : 2).push_back(i);
        }
    }
    const bool hasZeros = !rows[0].empty();
    const Ordering& second = hasZeros ? rows[0] : rows.at(rows[1].size() < rows[2].size() ? 1 : 2);
    if (100 * std::ssize(second) < a.rows() || 2 * std::ssize(second) > a.rows() ||
        (!hasZeros && !hasFieldsOfOppositeSign(a, rows[1], rows[2]))) {
        return {};
    }
    const SparseMatrix transpose = transposed(a);
    const auto isSecond = [&](int j) { return std::ranges::binary_search(second, j); };
    const auto isTied = [&](int i) {
        return reaches(a, i, std::not_fn(isSecond)) && reaches(transpose, i, std::not_fn(isSecond)) &&
               !(hasZeros && reaches(a, i, isSecond));
    };
    // A stabilised pressure in a corner may touch no free velocity.
    const double needed = (hasZeros ? 1 : 0.9) * static_cast<double>(second.size());
    return static_cast<double>(std::ranges::count_if(second, isTied)) >= needed ? second : Ordering();
}

std::optional<NullSpace> constantPressureOf(const SparseMatrix& a, const Ordering& constraints)
{
    std::vector<int> pieceOf(a.rows(), -1);
    Vector constant = Vector::Zero(a.rows());
    for (const int i : constraints) {
        pieceOf[i] = 0;
        constant[i] = 1;
    }
    const auto annihilates = [&](const SparseMatrix& matrix) {
        return ((matrix * constant).array().abs() <= 1e-13 * (matrix.cwiseAbs() * constant).array()).all();
    };
    if (constraints.empty() || !annihilates(a)) {
        return std::nullopt;
    }
    const Subspace pressure = Subspace::constantOn(pieceOf);
    return NullSpace{pressure, annihilates(transposed(a)) ? std::optional(pressure) : std::nullopt};
}

} // namespace solverscope
