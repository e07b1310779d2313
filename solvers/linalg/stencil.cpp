#include "solvers/linalg/stencil.h"

#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/parallel.h"

#include <algorithm>

namespace solverscope {

double valueAt(const StencilRow& row, const Node& offset)
{
    double value = 0;
    for (const StencilEntry& entry : row) {
        if (entry.offset == offset) {
            value += entry.value;
        }
    }
    return value;
}

Stencil::Stencil(Grid grid, const StencilRow& row) : m_grid(std::move(grid))
{
    for (const StencilEntry& entry : row) {
        if (entry.value != 0) {
            madeDiagonal(entry.offset, 1).values[0] += entry.value;
        }
    }
    compress();
}

Stencil::Stencil(Grid grid, const std::function<void(const Node&, StencilRow&)>& rowAt)
    : m_grid(std::move(grid))
{
    const Index nodes = m_grid.nodeCount();
    StencilRow row;
    for (Index p = 0; p < nodes; ++p) {
        if (p % 4096 == 0) {
            checkpoint(static_cast<double>(p) / static_cast<double>(nodes));
        }
        row.clear();
        rowAt(m_grid.node(p), row);
        for (const StencilEntry& entry : row) {
            madeDiagonal(entry.offset, nodes).values[p] += entry.value;
        }
    }
    compress();
}

Stencil::Stencil(Grid grid, std::vector<Diagonal> diagonals)
    : m_grid(std::move(grid)), m_diagonals(std::move(diagonals))
{
    compress();
}

void Stencil::compress()
{
    for (Diagonal& diagonal : m_diagonals) {
        if ((diagonal.values.array() == diagonal.values[0]).all()) {
            diagonal.values.conservativeResize(1);
        }
    }
    std::erase_if(m_diagonals,
                  [](const Diagonal& one) { return one.values.size() == 1 && one.values[0] == 0; });
    std::ranges::sort(m_diagonals, precedes, &Diagonal::offset);
}

Stencil::Diagonal& Stencil::madeDiagonal(const Node& offset, Index length)
{
    const auto found = std::ranges::find(m_diagonals, offset, &Diagonal::offset);
    return found != m_diagonals.end() ? *found
                                      : m_diagonals.emplace_back(Diagonal{offset, Vector::Zero(length)});
}

const Stencil::Diagonal* Stencil::diagonalAt(const Node& offset) const
{
    const auto found = std::ranges::find(m_diagonals, offset, &Diagonal::offset);
    return found != m_diagonals.end() ? &*found : nullptr;
}

bool Stencil::isCompact() const
{
    return std::ranges::all_of(m_diagonals, [](const Diagonal& one) {
        return std::ranges::all_of(one.offset, [](int step) { return std::abs(step) <= 1; });
    });
}

bool Stencil::isConstant() const
{
    return std::ranges::all_of(m_diagonals, [](const Diagonal& one) { return one.values.size() == 1; });
}

Stencil::Stretch Stencil::stretchOf(Index line, const Node& offset) const
{
    const int width = m_grid.size(0);
    const int skipped = std::max(0, -offset[0]);
    const Node neighbour = m_grid.node(line * width) + offset + Node{skipped, 0, 0};
    const Index count = width - std::abs(offset[0]);
    return count > 0 && m_grid.contains(neighbour)
               ? Stretch{line * width + skipped, m_grid.index(neighbour), count}
               : Stretch{};
}

Index Stencil::nonZeros() const
{
    Index total = 0;
    for (const auto& [offset, values] : m_diagonals) {
        for (Index line = 0; line < lineCount(); ++line) {
            const Stretch stretch = stretchOf(line, offset);
            total += values.size() == 1 ? stretch.count
                                        : (values.segment(stretch.first, stretch.count).array() != 0).count();
        }
    }
    return total;
}

void Stencil::rowAt(const Node& node, StencilRow& row) const
{
    row.clear();
    for (const Diagonal& diagonal : m_diagonals) {
        if (const double value = diagonal.at(m_grid.index(node));
            value != 0 && m_grid.contains(node + diagonal.offset)) {
            row.push_back({diagonal.offset, value});
        }
    }
}

bool Stencil::isSymmetric(double tolerance) const
{
    const auto entry = [](const Diagonal* diagonal, Index node) {
        return diagonal != nullptr ? diagonal->at(node) : 0.0;
    };
    const Diagonal* centre = diagonalAt({});
    for (const Diagonal& diagonal : m_diagonals) {
        const Diagonal* opposite = diagonalAt(Node{} - diagonal.offset);
        for (Index line = 0; line < lineCount(); ++line) {
            const auto [first, firstNeighbour, count] = stretchOf(line, diagonal.offset);
            for (Index i = first, j = firstNeighbour; i < first + count; ++i, ++j) {
                const double own = diagonal.at(i);
                const double mirror = entry(opposite, j);
                if (own != mirror &&
                    std::abs(own - mirror) >
                        tolerance * std::max({std::abs(own), std::abs(mirror),
                                              std::sqrt(std::abs(entry(centre, i) * entry(centre, j)))})) {
                    return false;
                }
            }
        }
    }
    return true;
}

const Vector* Stencil::mirrorOf(const Node& offset) const
{
    const Diagonal* own = diagonalAt(offset);
    const Diagonal* opposite = diagonalAt(Node{} - offset);
    bool mirrors =
        own != nullptr && opposite != nullptr && own->values.size() > 1 && opposite->values.size() > 1;
    for (Index line = 0; mirrors && line < lineCount(); ++line) {
        const auto [first, firstNeighbour, count] = stretchOf(line, offset);
        mirrors = own->values.segment(first, count) == opposite->values.segment(firstNeighbour, count);
    }
    return mirrors ? &opposite->values : nullptr;
}

SparseMatrix Stencil::toSparse() const
{
    if (m_grid.isPeriodic()) {
        return toSparseWrapping();
    }
    const Index nodes = m_grid.nodeCount();
    const int width = m_grid.size(0);
    SparseBuilder builder(nodes, nodes, nodes * std::ssize(m_diagonals));
    std::vector<std::pair<const Diagonal*, Index>> onLine;
    for (Index first = 0; first < nodes; first += width) {
        onLine.clear();
        for (const Diagonal& diagonal : m_diagonals) {
            if (m_grid.contains(m_grid.node(first) + Node{0, diagonal.offset[1], diagonal.offset[2]})) {
                onLine.emplace_back(&diagonal, m_grid.index(diagonal.offset));
            }
        }
        for (int i = 0; i < width; ++i) {
            for (const auto& [diagonal, distance] : onLine) {
                const int neighbour = i + diagonal->offset[0];
                if (const double value = diagonal->at(first + i);
                    value != 0 && neighbour >= 0 && neighbour < width) {
                    builder.append(static_cast<int>(first + i + distance), value);
                }
            }
            builder.finishRow();
        }
    }
    return builder.take();
}

SparseMatrix Stencil::toSparseWrapping() const
{
    const Index nodes = m_grid.nodeCount();
    SparseBuilder builder(nodes, nodes, nodes * std::ssize(m_diagonals));
    WorkRow work(nodes);
    for (Index p = 0; p < nodes; ++p) {
        const Node node = m_grid.node(p);
        for (const Diagonal& diagonal : m_diagonals) {
            const std::optional<Node> neighbour = m_grid.wrapped(node + diagonal.offset);
            if (neighbour && diagonal.at(p) != 0) {
                work.add(static_cast<int>(m_grid.index(*neighbour)), diagonal.at(p));
            }
        }
        builder.finishRow(work);
    }
    return builder.take();
}

void Stencil::multiplyAdd(const Vector& x, Vector& y, double factor) const
{
    // A grid line at a time, so that y stays in the cache while the diagonals pass over it.
    parallelFor(lineCount(), m_grid.nodeCount() * std::ssize(m_diagonals), [&](Index line) {
        for (const Diagonal& diagonal : m_diagonals) {
            const auto [first, firstNeighbour, count] = stretchOf(line, diagonal.offset);
            const auto source = x.segment(firstNeighbour, count);
            if (diagonal.values.size() == 1) {
                y.segment(first, count) += (factor * diagonal.values[0]) * source;
            } else {
                y.segment(first, count) +=
                    factor * diagonal.values.segment(first, count).cwiseProduct(source);
            }
        }
    });
}

std::vector<Node> neighbourhood(int dim, int reach)
{
    std::vector<Node> offsets;
    for (int k = 0; k < 27; ++k) {
        const Node offset = {k % 3 - 1, k / 3 % 3 - 1, k / 9 - 1};
        const bool isInSpace = (dim > 1 || offset[1] == 0) && (dim > 2 || offset[2] == 0);
        if (isInSpace && std::abs(offset[0]) + std::abs(offset[1]) + std::abs(offset[2]) <= reach) {
            offsets.push_back(offset);
        }
    }
    return offsets;
}

} // namespace solverscope
