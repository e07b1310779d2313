#include "solvers/linalg/floating_pieces.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <ranges>

namespace solverscope {
namespace {

template <class Values>
bool sumToZero(const Values& values)
{
    constexpr double roundingShare = 1e-14;
    double total = 0;
    double magnitude = 0;
    for (const double value : values) {
        total += value;
        magnitude += std::abs(value);
    }
    return !(std::abs(total) > roundingShare * magnitude);
}

/// Union-find. Each piece is named by its first unknown.
class Pieces {
public:
    explicit Pieces(Index size) : m_parent(size) { std::iota(m_parent.begin(), m_parent.end(), 0); }

    void join(Index i, Index j)
    {
        const int first = of(i);
        const int second = of(j);
        m_parent[std::max(first, second)] = std::min(first, second);
    }

    [[nodiscard]] int of(Index i)
    {
        while (m_parent[i] != i) {
            i = m_parent[i] = m_parent[m_parent[i]];
        }
        return static_cast<int>(i);
    }

    [[nodiscard]] std::vector<int> ofAll()
    {
        for (Index i = 0; i < std::ssize(m_parent); ++i) {
            m_parent[i] = of(i);
        }
        return m_parent;
    }

private:
    std::vector<int> m_parent;
};

std::vector<int> pieceOfEachUnknown(const SparseMatrix& a)
{
    Pieces pieces(a.rows());
    for (Index i = 0; i < a.rows(); ++i) {
        const SparseRow row = rowOf(a, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            if (row.values[k] != 0) {
                pieces.join(i, row.columns[k]);
            }
        }
    }
    return pieces.ofAll();
}

/// Whether each row either does not sum to zero or refers to an earlier one. Then no piece floats, and most
/// matrices show that in one entry a row.
bool isHeldFromTheTop(const SparseMatrix& a)
{
    return std::ranges::all_of(std::views::iota(Index{0}, a.rows()), [&](Index i) {
        const SparseRow row = rowOf(a, i);
        return (row.size() > 0 && row.columns[0] < i && row.values[0] != 0) || !sumToZero(row.values);
    });
}

} // namespace

bool allRowsSumToZero(const SparseMatrix& a)
{
    return std::ranges::all_of(std::views::iota(Index{0}, a.rows()),
                               [&](Index i) { return sumToZero(rowOf(a, i).values); });
}

std::vector<Index> sizesOfPieces(const SparseMatrix& a)
{
    std::vector<Index> sizes(a.rows(), 0);
    for (const int piece : pieceOfEachUnknown(a)) {
        ++sizes[piece];
    }
    std::erase(sizes, 0);
    return sizes;
}

Subspace floatingPiecesOf(const SparseMatrix& a)
{
    if (isHeldFromTheTop(a)) {
        return {};
    }
    std::vector<int> pieceOf = pieceOfEachUnknown(a);
    std::vector<char> isHeld(a.rows(), 0);
    std::vector<int> sizes(a.rows(), 0);
    for (Index i = 0; i < a.rows(); ++i) {
        ++sizes[pieceOf[i]];
        if (isHeld[pieceOf[i]] == 0 && !sumToZero(rowOf(a, i).values)) {
            isHeld[pieceOf[i]] = 1;
        }
    }
    if (std::ranges::count(isHeld, 1) > 0) {
        std::ranges::replace_if(
            pieceOf, [&](int piece) { return isHeld[piece] != 0 || sizes[piece] == 1; }, -1);
    }
    return Subspace::constantOn(pieceOf);
}

Subspace floatingPiecesOf(const Stencil& a)
{
    const Grid& grid = a.grid();
    StencilRow row;
    std::optional<Pieces> pieces; // Most matrices are settled by their first row.
    for (Index i = 0; i < grid.nodeCount(); ++i) {
        const Node node = grid.node(i);
        a.rowAt(node, row);
        if (!sumToZero(row | std::views::transform(&StencilEntry::value))) {
            return {};
        }
        if (!pieces) {
            pieces.emplace(grid.nodeCount());
        }
        for (const auto& [offset, value] : row) {
            if (value != 0) {
                pieces->join(i, grid.index(node + offset));
            }
        }
    }
    return Subspace::constantOn(pieces->ofAll());
}

} // namespace solverscope
