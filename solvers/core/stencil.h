#pragma once

#include "solvers/core/star_kernels.h"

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
    /// The same row at every node.
    Stencil(Grid grid, const StencilRow& row);
    /// `rowAt(node, row)` appends to an empty row. Repeated offsets add up.
    Stencil(Grid grid, const std::function<void(const Node&, StencilRow&)>& rowAt);

    [[nodiscard]] const Grid& grid() const { return m_grid; }
    [[nodiscard]] SparseMatrix toSparse() const;
    /// Empty unless it is one.
    [[nodiscard]] std::optional<Star> asStar() const;
    /// y += factor · A x, for a grid without a periodic direction.
    void multiplyAdd(const Vector& x, Vector& y, double factor) const;

private:
    struct Diagonal {
        Node offset;
        Vector values; ///< One for each node, or a single one for all.

        [[nodiscard]] double at(Index node) const { return values[values.size() == 1 ? 0 : node]; }
    };

    Diagonal& diagonalAt(const Node& offset, Index length);
    [[nodiscard]] SparseMatrix toSparseWrapping() const;

    Grid m_grid;
    std::vector<Diagonal> m_diagonals;
};

/// The offsets of at most one step in each direction and at most `reach` steps in all, in the order of the
/// unknowns: 5 or 7 points for reach 1, and 9 or 19 for reach 2.
[[nodiscard]] std::vector<Node> neighbourhood(int dim, int reach);

} // namespace solverscope
