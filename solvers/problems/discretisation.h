#pragma once

#include "solvers/core/settings.h"
#include "solvers/linalg/stencil.h"

namespace solverscope {

enum class Differences { Central, Upwind };

/// −∇·(D ∇u) + v·∇u
struct Transport {
    std::function<double(const Point&)> diffusion;
    std::function<Point(const Point&)> velocity = [](const Point&) { return Point{}; };
    Differences differences = Differences::Upwind;
};

/// The coupling of a node to its neighbour in the unit direction e, with the row scaled by h²:
/// −D(midpoint) + γ/2 (central) or −D(midpoint) + min(γ, 0) (upwind), where γ = h e·v(node).
[[nodiscard]] double coupling(double diffusion, double gamma, Differences differences);

/// The row of `node` on a uniform grid. Couplings to Dirichlet boundary nodes are included.
void appendTransportRow(const Grid& grid, const Transport& transport, const Node& node, StencilRow& row);
[[nodiscard]] Stencil discretiseTransport(const Grid& grid, const Transport& transport);

/// `scheme`, for a problem with a choice of the two.
[[nodiscard]] Parameter differencesParameter();
[[nodiscard]] Differences differencesOf(const Settings& settings);

} // namespace solverscope
