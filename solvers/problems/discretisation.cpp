#include "solvers/problems/discretisation.h"

#include <algorithm>

namespace solverscope {

double coupling(double diffusion, double gamma, Differences differences)
{
    return -diffusion + (differences == Differences::Central ? gamma / 2 : std::min(gamma, 0.0));
}

void appendTransportRow(const Grid& grid, const Transport& transport, const Node& node, StencilRow& row)
{
    const Point position = grid.position(node);
    const Point velocity = transport.velocity(position);
    double centre = 0;
    for (int d = 0; d < grid.dim; ++d) {
        const GridAxis& axis = grid.axes[d];
        const double h = axis.spacing();
        for (const int sign : {-1, 1}) {
            const Node offset = unitOffset(d, sign);
            if (axis.is(Boundary::Neumann) && !grid.contains(node + offset)) {
                continue;
            }
            // From the index, so that both ends of an edge evaluate D at the very same point.
            Point midpoint = position;
            midpoint[d] = axis.positions.front() + (node[d] + 0.5 * sign) * h;
            const double value =
                coupling(transport.diffusion(midpoint), h * sign * velocity[d], transport.differences);
            row.push_back({offset, value});
            centre -= value;
        }
    }
    row.push_back({Node{}, centre});
}

Stencil discretiseTransport(const Grid& grid, const Transport& transport)
{
    return {grid, [&](const Node& node, StencilRow& row) { appendTransportRow(grid, transport, node, row); }};
}

Parameter differencesParameter()
{
    return Parameter::choice("scheme", "Scheme", {"upwind", "central"},
                             "First-order upwind or central differences for the convection.");
}

Differences differencesOf(const Settings& settings)
{
    return settings.text("scheme") == "central" ? Differences::Central : Differences::Upwind;
}

} // namespace solverscope
