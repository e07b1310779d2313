#pragma once

#include "solvers/linalg/grid.h"

#include <functional>
#include <tuple>

namespace solverscope {

struct StencilEntry {
    Node offset;
    double value;
};

/// One matrix row, as the couplings of a node to its neighbours.
using StencilRow = std::vector<StencilEntry>;

/// The sum of the entries at `offset`.
[[nodiscard]] double valueAt(const StencilRow& row, const Node& offset);

/// Whether the neighbour at `offset` is numbered before the node itself.
[[nodiscard]] inline bool precedes(const Node& offset, const Node& other = {})
{
    return std::tie(offset[2], offset[1], offset[0]) < std::tie(other[2], other[1], other[0]);
}

/// A matrix on a scalar grid, stored by offsets. Couplings that leave the grid wrap round in a periodic
/// direction and are dropped in any other.
class Stencil {
public:
    struct Diagonal {
        Node offset;
        Vector values; ///< One for each node, or a single one for all.

        [[nodiscard]] double at(Index node) const { return values[values.size() == 1 ? 0 : node]; }
    };

    /// The same row at every node.
    Stencil(Grid grid, const StencilRow& row);
    /// `rowAt(node, row)` appends to an empty row. Repeated offsets add up.
    Stencil(Grid grid, const std::function<void(const Node&, StencilRow&)>& rowAt);
    Stencil(Grid grid, std::vector<Diagonal> diagonals);

    [[nodiscard]] const Grid& grid() const { return m_grid; }
    /// In the order of the unknowns that they lead to.
    [[nodiscard]] const std::vector<Diagonal>& diagonals() const { return m_diagonals; }
    /// Null if it is zero throughout.
    [[nodiscard]] const Diagonal* diagonalAt(const Node& offset) const;
    /// Whether no coupling goes further than one step in each direction.
    [[nodiscard]] bool isCompact() const;
    [[nodiscard]] bool isConstant() const;
    [[nodiscard]] SparseMatrix toSparse() const;

    // The rest is for a grid without a periodic direction, and tells what the sparse form would.
    [[nodiscard]] Index nonZeros() const;
    /// Replaces `row`.
    void rowAt(const Node& node, StencilRow& row) const;
    /// Whether it is symmetric by the criterion of `isSymmetric` for sparse matrices.
    [[nodiscard]] bool isSymmetric(double tolerance) const;
    /// The values of the opposite diagonal, if both vary and each coupling at `offset` is exactly that one's;
    /// else null.
    [[nodiscard]] const Vector* mirrorOf(const Node& offset) const;
    /// y += factor · A x
    void multiplyAdd(const Vector& x, Vector& y, double factor) const;

private:
    /// The nodes of one x-line whose neighbour at some offset exists.
    struct Stretch {
        Index first;
        Index firstNeighbour;
        Index count;
    };

    [[nodiscard]] Stretch stretchOf(Index line, const Node& offset) const;
    [[nodiscard]] Index lineCount() const { return m_grid.nodeCount() / m_grid.size(0); }
    Diagonal& madeDiagonal(const Node& offset, Index length);
    void compress();
    [[nodiscard]] SparseMatrix toSparseWrapping() const;

    Grid m_grid;
    std::vector<Diagonal> m_diagonals;
};

/// The offsets of at most one step in each direction and at most `reach` steps in all, in the order of the
/// unknowns: 5 or 7 points for reach 1, and 9 or 19 for reach 2.
[[nodiscard]] std::vector<Node> neighbourhood(int dim, int reach);

} // namespace solverscope
