#pragma once

#include "solvers/linalg/grid.h"

#include <array>
#include <span>

namespace solverscope {

/// The lowest and the highest corner of the box that holds the points.
[[nodiscard]] std::array<Point, 2> boundsOf(std::span<const Point> points);

/// A graph with a place for each node.
struct Network {
    std::vector<Point> places = {};
    std::vector<std::array<int, 2>> links = {};
    /// The usual distance from a node to its nearest neighbour.
    double spacing = 1;
    /// The usual distance in the plane to the nearest node of all, as a share of that. It is small where the
    /// graph is tangled.
    double clearance = 1;
    /// Whether it lies in the plane. Otherwise the third coordinate points towards the eye.
    bool isFlat = true;
    /// The connected pieces of several nodes, and the nodes without a link.
    Index pieces = 0;
    Index looseNodes = 0;
    /// The nodes with so many links that these are left out, which may part a piece.
    Index hubs = 0;

    /// By the first two coordinates.
    [[nodiscard]] Index nodeNearest(double x, double y) const;
};

} // namespace solverscope
