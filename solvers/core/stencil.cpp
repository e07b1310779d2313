#include "solvers/core/stencil.h"

#include "solvers/core/monitor.h"
#include "solvers/core/parallel.h"
#include "solvers/core/sparse_builder.h"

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
            diagonalAt(entry.offset, 1).values[0] += entry.value;
        }
    }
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
            diagonalAt(entry.offset, nodes).values[p] += entry.value;
        }
    }
    for (Diagonal& diagonal : m_diagonals) {
        if ((diagonal.values.array() == diagonal.values[0]).all()) {
            diagonal.values.conservativeResize(1);
        }
    }
}

Stencil::Diagonal& Stencil::diagonalAt(const Node& offset, Index length)
{
    const auto found = std::ranges::find(m_diagonals, offset, &Diagonal::offset);
    return found != m_diagonals.end() ? *found
                                      : m_diagonals.emplace_back(Diagonal{offset, Vector::Zero(length)});
}

std::optional<Star> Stencil::asStar() const
{
    Star star{{m_grid.size(0), m_grid.size(1), m_grid.size(2)}};
    for (const auto& [offset, values] : m_diagonals) {
        const int reach = std::abs(offset[0]) + std::abs(offset[1]) + std::abs(offset[2]);
        if (values.size() > 1 || (reach > 1 && values[0] != 0)) {
            return std::nullopt;
        }
        star.centre += reach == 0 ? values[0] : 0;
        for (int d = 0; d < 3; ++d) {
            star.before[d] += offset[d] < 0 ? values[0] : 0;
            star.after[d] += offset[d] > 0 ? values[0] : 0;
        }
    }
    return m_grid.isPeriodic() || star.centre == 0 ? std::nullopt : std::optional(star);
}

SparseMatrix Stencil::toSparse() const
{
    if (m_grid.isPeriodic()) {
        return toSparseWrapping();
    }
    // In this order the columns of a row ascend by themselves.
    std::vector<const Diagonal*> sorted;
    std::ranges::transform(m_diagonals, std::back_inserter(sorted), [](const Diagonal& one) { return &one; });
    std::ranges::sort(sorted,
                      [](const Diagonal* a, const Diagonal* b) { return precedes(a->offset, b->offset); });
    const Index nodes = m_grid.nodeCount();
    const int width = m_grid.size(0);
    SparseBuilder builder(nodes, nodes, nodes * std::ssize(m_diagonals));
    std::vector<std::pair<const Diagonal*, Index>> onLine;
    for (Index first = 0; first < nodes; first += width) {
        onLine.clear();
        for (const Diagonal* diagonal : sorted) {
            if (m_grid.contains(m_grid.node(first) + Node{0, diagonal->offset[1], diagonal->offset[2]})) {
                onLine.emplace_back(diagonal, m_grid.index(diagonal->offset));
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
    const int width = m_grid.size(0);
    const Index lines = m_grid.nodeCount() / width;
    // A grid line at a time, so that y stays in the cache while the diagonals pass over it.
    parallelFor(lines, m_grid.nodeCount() * std::ssize(m_diagonals), [&](Index line) {
        const Node start = m_grid.node(line * width);
        for (const Diagonal& diagonal : m_diagonals) {
            const int skipped = std::max(0, -diagonal.offset[0]);
            const Node neighbour = start + diagonal.offset + Node{skipped, 0, 0};
            const Index count = width - std::abs(diagonal.offset[0]);
            if (count <= 0 || !m_grid.contains(neighbour)) {
                continue;
            }
            const Index first = line * width + skipped;
            const auto source = x.segment(m_grid.index(neighbour), count);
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
