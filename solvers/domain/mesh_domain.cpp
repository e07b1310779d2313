#include "solvers/domain/mesh_domain.h"

#include <algorithm>
#include <cmath>

namespace solverscope {

std::array<Point, 2> MeshDomain::bounds() const
{
    const auto [low, high] = m_mesh.bounds();
    return {{{low[0], low[1], 0}, {high[0], high[1], 1}}};
}

Point MeshDomain::position(Index node) const
{
    return {m_mesh.vertices[node][0], m_mesh.vertices[node][1], 0};
}

Index MeshDomain::nodeNear(const Point& shares) const
{
    const auto [low, high] = m_mesh.bounds();
    const Index vertex =
        m_mesh.vertexNearest({std::lerp(low[0], high[0], shares[0]), std::lerp(low[1], high[1], shares[1])});
    return std::max<Index>(0, nodeAtPoint(vertex));
}

Vector MeshDomain::sampleAtPoints(const Function& f) const
{
    return Vector::NullaryExpr(std::ssize(m_mesh.vertices),
                               [&](Index k) { return f(MeshDomain::position(k)); });
}

} // namespace solverscope
