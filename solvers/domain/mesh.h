#pragma once

#include "solvers/linalg/algebra.h"

#include <array>

namespace solverscope {

/// Triangles in the plane, on which the unknowns of a problem without a structured grid can be drawn.
struct Mesh {
    using Place = std::array<double, 2>;

    std::vector<Place> vertices = {};
    std::vector<std::array<int, 3>> triangles = {};

    /// Lines through vertices that are drawn over the field: the boundary, the edges of patches.
    std::vector<std::vector<int>> edges = {};
    /// The corners of straight-sided elements, in order round each; drawn when zoomed in. May be empty.
    std::vector<std::array<int, 4>> elements = {};

    [[nodiscard]] Index vertexNearest(const Place& place) const;
    /// The lower left and the upper right corner of the smallest box around the vertices.
    [[nodiscard]] std::array<Place, 2> bounds() const;
};

} // namespace solverscope
