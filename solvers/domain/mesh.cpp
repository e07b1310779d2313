#include "solvers/domain/mesh.h"

#include <algorithm>
#include <cmath>

namespace solverscope {

Index Mesh::vertexNearest(const Place& place) const
{
    const auto squaredDistance = [&](const Place& vertex) {
        return std::pow(vertex[0] - place[0], 2) + std::pow(vertex[1] - place[1], 2);
    };
    return std::ranges::min_element(vertices, {}, squaredDistance) - vertices.begin();
}

std::array<Mesh::Place, 2> Mesh::bounds() const
{
    std::array corners = {vertices.front(), vertices.front()};
    for (const Place& vertex : vertices) {
        for (int d = 0; d < 2; ++d) {
            corners[0][d] = std::min(corners[0][d], vertex[d]);
            corners[1][d] = std::max(corners[1][d], vertex[d]);
        }
    }
    return corners;
}

} // namespace solverscope
