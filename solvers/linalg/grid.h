#pragma once

#include "solvers/linalg/algebra.h"

#include <array>
#include <optional>
#include <string>

namespace solverscope {

enum class Boundary { Dirichlet, Neumann, Periodic };

/// The indices (i, j, k) of a grid node, counted from 0, or the difference of two such.
using Node = std::array<int, 3>;
using Point = std::array<double, 3>;

[[nodiscard]] inline Node operator+(const Node& a, const Node& b)
{
    return {a[0] + b[0], a[1] + b[1], a[2] + b[2]};
}

[[nodiscard]] inline Node operator-(const Node& a, const Node& b)
{
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2]};
}

/// One step along `axis`.
[[nodiscard]] inline Node unitOffset(int axis, int sign = 1)
{
    return {axis == 0 ? sign : 0, axis == 1 ? sign : 0, axis == 2 ? sign : 0};
}

/// Where the unknowns lie along one direction of the interval [low, high].
struct GridAxis {
    std::vector<double> positions = {0.0};
    /// The conditions at the low and at the high end. Either both are periodic or neither is.
    std::array<Boundary, 2> ends = {Boundary::Dirichlet, Boundary::Dirichlet};
    double low = 0;
    double high = 1;
    std::string name = "x";

    /// Interior vertices (Dirichlet), cell centres (Neumann) or vertices without the last (periodic).
    [[nodiscard]] static GridAxis uniform(int size, Boundary boundary, double low = 0, double high = 1);
    [[nodiscard]] static GridAxis cellCentred(int size, Boundary boundary, double low = 0, double high = 1);

    /// A Dirichlet end lies a mesh width from the nearest node, and a Neumann end half of one.
    [[nodiscard]] static GridAxis between(int size, const std::array<Boundary, 2>& ends, double low = 0,
                                          double high = 1);
    /// The mesh widths from one end of such an axis to the other.
    [[nodiscard]] static double widthsBetween(int size, const std::array<Boundary, 2>& ends);

    /// Whether both ends have this condition.
    [[nodiscard]] bool is(Boundary boundary) const { return ends[0] == boundary && ends[1] == boundary; }
    [[nodiscard]] bool isMixed() const { return ends[0] != ends[1]; }
    [[nodiscard]] int size() const { return static_cast<int>(positions.size()); }
    /// The mean distance between neighbours.
    [[nodiscard]] double spacing() const;
};

/// A tensor-product grid. Its nodes are numbered with i fastest, then j, then k.
struct Grid {
    int dim = 1;
    std::array<GridAxis, 3> axes = {};

    /// The same axis in each direction, named x, y and z.
    [[nodiscard]] static Grid cube(int dim, const GridAxis& axis);

    [[nodiscard]] int size(int axis) const { return axes[axis].size(); }
    [[nodiscard]] Index nodeCount() const { return Index{size(0)} * size(1) * size(2); }

    [[nodiscard]] bool isPeriodic() const;

    [[nodiscard]] Index index(const Node& node) const
    {
        return node[0] + Index{size(0)} * (node[1] + Index{size(1)} * node[2]);
    }

    [[nodiscard]] Node node(Index index) const
    {
        const auto line = static_cast<int>(index / size(0));
        return {static_cast<int>(index % size(0)), line % size(1), line / size(1)};
    }

    [[nodiscard]] bool contains(const Node& node) const
    {
        return node[0] >= 0 && node[0] < size(0) && node[1] >= 0 && node[1] < size(1) && node[2] >= 0 &&
               node[2] < size(2);
    }

    /// The node itself, or its image in a periodic direction; empty if it lies outside.
    [[nodiscard]] std::optional<Node> wrapped(const Node& node) const
    {
        return contains(node) ? node : imageOf(node);
    }
    /// The periodic image of a node that lies outside; empty if it has none.
    [[nodiscard]] std::optional<Node> imageOf(Node node) const;
    /// `to − from`, the short way round in a periodic direction.
    [[nodiscard]] Node offset(const Node& from, const Node& to) const;
    [[nodiscard]] Point position(const Node& node) const;
    /// The node nearest to a place that is given as shares of the sides.
    [[nodiscard]] Node nodeNear(const Point& shares) const;
    [[nodiscard]] Node centre() const { return {size(0) / 2, size(1) / 2, size(2) / 2}; }

    /// "31 × 31"
    [[nodiscard]] std::string describe() const;
    /// "(3, 4)", counted from 1 like every index that people see.
    [[nodiscard]] std::string describe(const Node& node) const;
};

/// The values of f(position) at the nodes.
template <class Function>
[[nodiscard]] Vector sample(const Grid& grid, const Function& f)
{
    Vector values(grid.nodeCount());
    for (Index p = 0; p < values.size(); ++p) {
        values[p] = f(grid.position(grid.node(p)));
    }
    return values;
}

} // namespace solverscope
