#include "solvers/domain/domain.h"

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
    explicit GraphDomain(Index nodes) : m_nodes(nodes) {}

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

private:
    Index m_nodes;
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

DomainPtr graphDomain(Index nodes)
{
    return std::make_shared<GraphDomain>(nodes);
}

} // namespace solverscope
