#include "solvers/linalg/grid.h"

#include "solvers/platform/text.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

std::vector<double> evenlySpaced(int size, double first, double spacing)
{
    std::vector<double> positions(size);
    for (int i = 0; i < size; ++i) {
        positions[i] = first + i * spacing;
    }
    return positions;
}

} // namespace

GridAxis GridAxis::uniform(int size, Boundary boundary, double low, double high)
{
    if (boundary == Boundary::Neumann) {
        return cellCentred(size, boundary, low, high);
    }
    const bool periodic = boundary == Boundary::Periodic;
    const double h = (high - low) / (periodic ? size : size + 1);
    return {evenlySpaced(size, periodic ? low : low + h, h), {boundary, boundary}, low, high};
}

GridAxis GridAxis::cellCentred(int size, Boundary boundary, double low, double high)
{
    const double h = (high - low) / size;
    return {evenlySpaced(size, low + h / 2, h), {boundary, boundary}, low, high};
}

double GridAxis::widthsBetween(int size, const std::array<Boundary, 2>& ends)
{
    return size + 0.5 * static_cast<double>(std::ranges::count(ends, Boundary::Dirichlet));
}

GridAxis GridAxis::between(int size, const std::array<Boundary, 2>& ends, double low, double high)
{
    if (ends[0] == ends[1]) {
        return uniform(size, ends[0], low, high);
    }
    const double h = (high - low) / widthsBetween(size, ends);
    return {evenlySpaced(size, low + (ends[0] == Boundary::Dirichlet ? h : h / 2), h), ends, low, high};
}

double GridAxis::spacing() const
{
    if (size() > 1) {
        return (positions.back() - positions.front()) / (size() - 1);
    }
    return (high - low) / widthsBetween(1, ends);
}

Grid Grid::cube(int dim, const GridAxis& axis)
{
    Grid grid{.dim = dim};
    for (int d = 0; d < dim; ++d) {
        grid.axes.at(d) = axis;
        grid.axes.at(d).name = std::string(1, static_cast<char>('x' + d));
    }
    return grid;
}

bool Grid::isPeriodic() const
{
    return std::ranges::any_of(axes, [](const GridAxis& axis) { return axis.is(Boundary::Periodic); });
}

std::optional<Node> Grid::imageOf(Node node) const
{
    for (int d = 0; d < 3; ++d) {
        if (node[d] < 0 || node[d] >= size(d)) {
            if (!axes[d].is(Boundary::Periodic)) {
                return std::nullopt;
            }
            node[d] = (node[d] % size(d) + size(d)) % size(d);
        }
    }
    return node;
}

Node Grid::offset(const Node& from, const Node& to) const
{
    Node offset = to - from;
    for (int d = 0; d < dim; ++d) {
        if (axes[d].is(Boundary::Periodic) && 2 * std::abs(offset[d]) > size(d)) {
            offset[d] += offset[d] > 0 ? -size(d) : size(d);
        }
    }
    return offset;
}

Point Grid::position(const Node& node) const
{
    return {axes[0].positions[node[0]], axes[1].positions[node[1]], axes[2].positions[node[2]]};
}

Node Grid::nodeNear(const Point& shares) const
{
    Node node{};
    for (int d = 0; d < dim; ++d) {
        const GridAxis& axis = axes[d];
        const double wanted = std::lerp(axis.low, axis.high, shares[d]);
        node[d] = static_cast<int>(
            std::ranges::min_element(axis.positions, {}, [&](double x) { return std::abs(x - wanted); }) -
            axis.positions.begin());
    }
    return node;
}

std::string Grid::describe() const
{
    std::vector<std::string> sizes(dim);
    for (int d = 0; d < dim; ++d) {
        sizes[d] = std::to_string(size(d));
    }
    return joined(sizes, " × ");
}

std::string Grid::describe(const Node& node) const
{
    std::vector<std::string> indices(dim);
    for (int d = 0; d < dim; ++d) {
        indices[d] = std::to_string(node[d] + 1);
    }
    return "(" + joined(indices) + ")";
}

} // namespace solverscope
