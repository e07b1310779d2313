#include "solvers/domain/network.h"

#include <algorithm>

namespace solverscope {

std::array<Point, 2> boundsOf(std::span<const Point> points)
{
    std::array corners = {points.front(), points.front()};
    for (const Point& point : points) {
        for (int d = 0; d < 3; ++d) {
            corners[0][d] = std::min(corners[0][d], point[d]);
            corners[1][d] = std::max(corners[1][d], point[d]);
        }
    }
    return corners;
}

Index Network::nodeNearest(double x, double y) const
{
    const auto squaredDistance = [&](const Point& p) {
        return (p[0] - x) * (p[0] - x) + (p[1] - y) * (p[1] - y);
    };
    return std::ranges::min_element(places, {}, squaredDistance) - places.begin();
}

} // namespace solverscope
