#include "widgets/figures/system_figure.h"

#include "solvers/domain/mesh_domain.h"
#include "widgets/figures/mesh_figure.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/volume_figure.h"
#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

/// The largest displacement is drawn as this share of the body's longest side.
constexpr double drawnShare = 0.14;

/// Where the nodes of a body are drawn. Those of a clamped side, which are no unknowns, have the index −1.
class DeformedBody {
public:
    DeformedBody(const SystemState& state, double largest)
        : m_a(state.matrix), m_values(state.values.array().isFinite().select(state.values, 0))
    {
        const auto [low, high] = m_a->domain().bounds();
        for (int d = 0; d < m_a->domain().dim(); ++d) {
            m_reach = std::max(m_reach, drawnShare * (high.at(d) - low.at(d)));
        }
        m_largest = largest > 0 ? largest : 1;
    }

    [[nodiscard]] double reach() const { return m_reach; }
    [[nodiscard]] double displacement(Index node, int d) const
    {
        return node < 0 || d >= m_a->unknownsPerNode() ? 0 : m_values[m_a->unknownAt(node, d)];
    }
    [[nodiscard]] double size(Index node) const
    {
        return std::hypot(displacement(node, 0), displacement(node, 1), displacement(node, 2));
    }

    [[nodiscard]] Point moved(Point place, Index node) const
    {
        for (int d = 0; d < 3; ++d) {
            place.at(d) += m_reach * (displacement(node, d) / m_largest);
        }
        return place;
    }

    /// The direction across the body in which it moves most.
    [[nodiscard]] int bendingAxis() const
    {
        return m_a->unknownsPerNode() == 3 &&
                       m_a->valuesOfField(m_values, 2).norm() > m_a->valuesOfField(m_values, 1).norm()
                   ? 2
                   : 1;
    }

private:
    const Operator* m_a;
    Vector m_values;
    double m_reach = 0;
    double m_largest = 1;
};

/// The nodes of a body's grid with its clamped side, thinned to at most about 130 a direction.
class BodyLattice {
public:
    explicit BodyLattice(const Grid& grid) : m_grid(&grid)
    {
        for (int d = 0; d < 3; ++d) {
            const int first = d < grid.dim && grid.axes.at(d).positions.front() > grid.axes.at(d).low &&
                                      grid.axes.at(d).isMixed()
                                  ? -1
                                  : 0;
            for (int k = first; k < grid.size(d) - 1; k += grid.size(d) / 130 + 1) {
                m_indices.at(d).push_back(k);
            }
            m_indices.at(d).push_back(grid.size(d) - 1);
        }
    }

    [[nodiscard]] int size(int d) const { return static_cast<int>(m_indices.at(d).size()); }

    [[nodiscard]] std::pair<Point, Index> at(const Node& sample) const
    {
        Node node = {};
        Point place = {};
        for (int d = 0; d < 3; ++d) {
            node.at(d) = m_indices.at(d)[sample.at(d)];
            place.at(d) = node.at(d) < 0 ? m_grid->axes.at(d).low : m_grid->axes.at(d).positions[node.at(d)];
        }
        return {place, m_grid->contains(node) ? m_grid->index(node) : -1};
    }

private:
    const Grid* m_grid;
    std::array<std::vector<int>, 3> m_indices;
};

/// The plane of x and the axis `up`, through the middle of the body.
Mesh deformedPlane(const Grid& grid, const DeformedBody& body, int up, std::vector<double>& sizes)
{
    const BodyLattice lattice(grid);
    const int columns = lattice.size(0);
    const int rows = lattice.size(up);
    Mesh mesh;
    mesh.edges.resize(4);
    for (int own = 0; own < columns * rows; ++own) {
        const int i = own % columns;
        const int j = own / columns;
        Node sample = {i, lattice.size(1) / 2, lattice.size(2) / 2};
        sample.at(up) = j;
        const auto [place, node] = lattice.at(sample);
        const Point moved = body.moved(place, node);
        mesh.vertices.push_back({moved[0], moved.at(up)});
        sizes.push_back(body.size(node));
        if (i > 0 && j > 0) {
            mesh.triangles.insert(mesh.triangles.end(), {{own - columns - 1, own - columns, own},
                                                         {own - columns - 1, own, own - 1}});
            mesh.elements.push_back({own - columns - 1, own - columns, own, own - 1});
        }
        const std::array isOnSide = {i == 0, i == columns - 1, j == 0, j == rows - 1};
        for (std::size_t side = 0; side < 4; ++side) {
            if (isOnSide.at(side)) {
                mesh.edges[side].push_back(own);
            }
        }
    }
    return mesh;
}

ValuedSurface deformedSkin(const Volume& volume, const DeformedBody& body)
{
    ValuedSurface skin{.triangles = withCells(volume).skin};
    for (Index node = 0; node < std::ssize(volume.vertices); ++node) {
        skin.vertices.push_back(body.moved(volume.vertices[node], node));
        skin.values.push_back(body.size(node));
    }
    return skin;
}

Chart bodyChart(const SystemState& state, const ColourScale& colours, double largest, int up)
{
    const Domain& domain = state.matrix->domain();
    const DeformedBody body(state, largest);
    std::vector<double> sizes;
    Mesh mesh;
    if (domain.grid() != nullptr) {
        mesh = deformedPlane(*domain.grid(), body, up, sizes);
    } else if (domain.volume() != nullptr) {
        const ValuedSurface skin = deformedSkin(*domain.volume(), body);
        mesh = seenFromSide(skin, up);
        sizes = skin.values;
    } else {
        mesh = *domain.mesh();
        for (Index node = 0; node < domain.nodeCount(); ++node) {
            const Point moved = body.moved(domain.position(node), node);
            mesh.vertices[node] = {moved[0], moved[1]};
            sizes.push_back(body.size(node));
        }
    }
    Chart chart = meshChart(std::make_shared<DomainField>(
        DomainField{colours.axis.title, Vector::Map(sizes.data(), std::ssize(sizes)),
                    std::make_shared<MeshDomain>(std::move(mesh)), colours}));
    // The frame does not follow the body, so that it is seen to move.
    const auto [low, high] = domain.bounds();
    chart.x.range = {low[0] - (domain.grid() != nullptr ? 0.3 : 1.05) * body.reach(),
                     high[0] + 1.05 * body.reach()};
    chart.y = {up == 2 ? "z" : "y", {low.at(up) - 1.15 * body.reach(), high.at(up) + 1.15 * body.reach()}};
    chart.aspect = chart.x.range.span() / chart.y.range.span();
    if (domain.grid() != nullptr) {
        chart.layers.emplace_back(
            Curve{QPolygonF(QRectF(QPointF(low[0], low.at(up)), QPointF(high[0], high.at(up)))),
                  {Ink::Muted, 0.8, Qt::DashLine}});
    }
    // A row of the deformed mesh is none of the matrix.
    chart.readOut = [readOut = chart.readOut](const Viewport& viewport, const QPointF& at) {
        return readOut(viewport, at).section('\n', 0, 0);
    };
    return chart;
}

Solid bodyInSpace(const SystemState& state, const ColourScale& colours, double largest)
{
    const DeformedBody body(state, largest);
    Solid solid = boxAround(state.matrix->domain(), colours, 0.5 * body.reach());
    if (const Volume* volume = state.matrix->domain().volume()) {
        addSurface(solid, deformedSkin(*volume, body));
        return solid;
    }
    const BodyLattice lattice(*state.matrix->grid());
    for (int face = 0; face < 6; ++face) {
        const int normal = face / 2;
        solid.addSheet(lattice.size((normal + 1) % 3), lattice.size((normal + 2) % 3), [&](int i, int j) {
            Node sample = {};
            sample.at(normal) = face % 2 * (lattice.size(normal) - 1);
            sample.at((normal + 1) % 3) = i;
            sample.at((normal + 2) % 3) = j;
            const auto [place, node] = lattice.at(sample);
            return Solid::Vertex{solid.fractionsOf(body.moved(place, node)), body.size(node)};
        });
    }
    return solid;
}

/// The mean of the velocities on the faces of each cell, as x + i y.
Eigen::VectorXcd cellVelocities(const SystemState& state)
{
    const Operator& a = *state.matrix;
    const Grid& cells = *a.domainOf(2)->grid();
    const auto mean = [&](const Node& cell, int d) {
        const Grid& faces = *a.domainOf(d)->grid();
        const auto onFace = [&](const Node& face) {
            return faces.contains(face) ? state.values[a.unknownAt(faces.index(face), d)] : 0;
        };
        return (onFace(cell) + onFace(cell - unitOffset(d))) / 2;
    };
    return Eigen::VectorXcd::NullaryExpr(
        cells.nodeCount(), [&](Index k) { return Complex(mean(cells.node(k), 0), mean(cells.node(k), 1)); });
}

/// At most 16 a side. Their length goes with the root of the speed, so that slow eddies show.
Curve arrowsOf(const SystemState& state, double fastest)
{
    const Grid& cells = *state.matrix->domainOf(2)->grid();
    const Eigen::VectorXcd velocities = cellVelocities(state);
    const int stride = (cells.size(0) + 15) / 16;
    const int count = cells.size(0) / stride;
    Curve arrows{{}, {Ink::Text, 0.9}};
    for (int k = 0; k < count * count && fastest > 0; ++k) {
        const auto cellAt = [&](int place) { return cells.size(0) - 1 - (stride - 1) / 2 - place * stride; };
        const Node cell = {cellAt(k % count), cellAt(k / count), 0};
        const Complex velocity = velocities[cells.index(cell)];
        const Complex half =
            std::polar(0.5 / count * std::sqrt(std::abs(velocity) / fastest), std::arg(velocity));
        const Complex centre(cells.position(cell)[0], cells.position(cell)[1]);
        const Complex gap(std::numeric_limits<double>::quiet_NaN(), 0);
        const Complex tip = centre + half;
        for (const Complex point : {centre - half, tip, gap, tip - half * Complex(0.7, 0.4), tip,
                                    tip - half * Complex(0.7, -0.4), gap}) {
            arrows.points << QPointF(point.real(), point.imag());
        }
    }
    return arrows;
}

} // namespace

Figure shapesSideBySide(const std::vector<SystemState>& states, const QString& name, double held)
{
    const bool isFlow = states.front().matrix->structure().meaning == Meaning::Flow;
    std::vector<std::shared_ptr<DomainField>> fields;
    double largest = held;
    double fastest = 0;
    for (const SystemState& state : states) {
        fields.push_back(
            std::make_shared<DomainField>(fieldOf(*state.matrix, name, state.values, allFields)));
        largest = std::max(largest, largestFinite(fields.back()->values));
        fastest = std::max(fastest, isFlow ? largestFinite(cellVelocities(state).cwiseAbs()) : 0);
    }
    Figure figure{.caption = isFlow ? "longest arrow " + numberText(fastest, 2) : "deformation to no scale",
                  .colours = scaleOfPart(isFlow ? 0 : allFields, fields.front()->name, largest)};
    const int up = isFlow ? 1 : DeformedBody(states.front(), largest).bendingAxis();
    for (std::size_t k = 0; k < states.size(); ++k) {
        fields[k]->colours = *figure.colours;
        Chart& chart =
            figure.charts.emplace_back(isFlow ? flatFigure(fields[k], 0).charts.front()
                                              : bodyChart(states[k], *figure.colours, largest, up));
        if (isFlow) {
            chart.layers.emplace_back(arrowsOf(states[k], fastest));
        }
        chart.title = states[k].title;
        chart.sharesY = true;
    }
    return figure;
}

Figure shapeFigure(const SystemState& state, const QString& name, double held)
{
    Figure figure = shapesSideBySide({state}, name, held);
    if (state.matrix->domain().dim() == 3) {
        figure.charts.clear();
        const double largest =
            std::max(held, largestFinite(fieldOf(*state.matrix, name, state.values, allFields).values));
        figure.solid = std::make_shared<Solid>(bodyInSpace(state, *figure.colours, largest));
    }
    return figure;
}

} // namespace solverscope
