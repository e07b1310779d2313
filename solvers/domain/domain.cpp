#include "solvers/domain/domain.h"

#include "solvers/domain/graph_layout.h"
#include "solvers/platform/lazy.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace solverscope {
namespace {

class GridDomain : public Domain {
public:
    explicit GridDomain(Grid grid) : m_grid(std::move(grid)) {}

    [[nodiscard]] int dim() const override { return m_grid.dim; }
    [[nodiscard]] Index nodeCount() const override { return m_grid.nodeCount(); }

    [[nodiscard]] std::array<Point, 2> bounds() const override
    {
        const auto& [x, y, z] = m_grid.axes;
        return {{{x.low, y.low, z.low}, {x.high, y.high, z.high}}};
    }

    [[nodiscard]] Point position(Index node) const override { return m_grid.position(m_grid.node(node)); }
    [[nodiscard]] Index nodeNear(const Point& shares) const override
    {
        return m_grid.index(m_grid.nodeNear(shares));
    }
    [[nodiscard]] const Grid* grid() const override { return &m_grid; }
    [[nodiscard]] int patchCount() const override { return 1; }
    [[nodiscard]] GridValues onPatch(int /*patch*/, const Vector& atNodes) const override
    {
        return {m_grid, atNodes};
    }

private:
    Grid m_grid;
};

class GraphDomain : public Domain {
public:
    GraphDomain(Index nodes, std::function<SparseMatrix()> graph) : m_nodes(nodes), m_graph(std::move(graph))
    {
    }

    [[nodiscard]] int dim() const override { return 1; }
    [[nodiscard]] Index nodeCount() const override { return m_nodes; }
    [[nodiscard]] std::array<Point, 2> bounds() const override
    {
        return {{{0, 0, 0}, {static_cast<double>(m_nodes + 1), 1, 1}}};
    }
    [[nodiscard]] Point position(Index node) const override { return {static_cast<double>(node + 1), 0, 0}; }

    [[nodiscard]] Index nodeNear(const Point& shares) const override
    {
        return std::clamp<Index>(std::lround(shares[0] * static_cast<double>(m_nodes + 1)), 1, m_nodes) - 1;
    }

    [[nodiscard]] const Network* network(int dim) const override
    {
        return &m_networks.at(dim - 2).get([&] { return layOut(m_graph(), dim); });
    }

private:
    Index m_nodes;
    std::function<SparseMatrix()> m_graph;
    std::array<Lazy<Network>, 2> m_networks;
};

} // namespace

Vector Domain::fit(const Function& f) const
{
    return Vector::NullaryExpr(nodeCount(), [&](Index node) { return f(position(node)); });
}

GridValues Domain::onPatch(int /*patch*/, const Vector& /*atNodes*/) const
{
    throw std::out_of_range("this domain has no patch");
}

DomainPtr gridDomain(Grid grid)
{
    return std::make_shared<GridDomain>(std::move(grid));
}

DomainPtr graphDomain(Index nodes, std::function<SparseMatrix()> graph)
{
    return std::make_shared<GraphDomain>(nodes, std::move(graph));
}

} // namespace solverscope
