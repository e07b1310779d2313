#include "widgets/figures/field_figure.h"

#include "widgets/figures/mesh_figure.h"
#include "widgets/figures/network_figure.h"
#include "widgets/figures/volume_figure.h"
#include "widgets/figures/wording.h"
#include "widgets/plot/heat_map.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

Axis axisOf(const GridAxis& axis)
{
    return {qt(axis.name), {axis.low, axis.high}};
}

int sliceIndex(const GridAxis& axis, double slice)
{
    return static_cast<int>(std::lround(slice * (axis.size() - 1)));
}

QString describeNode(const DomainField& field, Index index)
{
    const QString value = field.describe(field.values[index]);
    if (field.domain->grid() == nullptr) {
        return value + "\n" + field.nodeName + " " + QString::number(index + 1);
    }
    const Grid& grid = *field.domain->grid();
    const Node node = grid.node(index);
    QStringList coordinates;
    for (int d = 0; d < grid.dim; ++d) {
        coordinates << qt(grid.axes[d].name) + " = " + numberText(grid.position(node)[d]);
    }
    return value + "\n" + coordinates.join(", ") + "\nnode " + qt(grid.describe(node));
}

Chart curveChart(const DomainFieldPtr& field, bool isAlongGrid)
{
    const Index size = field->values.size();
    QPolygonF points(size);
    for (Index i = 0; i < size; ++i) {
        points[i] = {isAlongGrid ? field->domain->position(i)[0] : static_cast<double>(i + 1),
                     field->values[i]};
    }
    Chart chart{.x = isAlongGrid
                         ? axisOf(field->domain->grid()->axes[0])
                         : Axis{field->nodeName, {0, static_cast<double>(size + 1)}, Axis::Scale::Whole},
                .y = field->colours.axis,
                .hasGrid = true,
                .layers = {Curve{points, {Ink::Blue, size > 500 ? 1.0 : 1.5}}}};
    chart.y.range = chart.y.range.padded(0.03);
    if (size <= 130) {
        chart.layers.emplace_back(Markers{points});
    }
    chart.readOut = [field, points](const Viewport&, const QPointF& at) {
        const auto nearest =
            std::ranges::min_element(points, {}, [&](const QPointF& p) { return std::abs(p.x() - at.x()); });
        return describeNode(*field, nearest - points.begin());
    };
    return chart;
}

/// Categories along a line, as coloured stripes.
Chart stripChart(const DomainFieldPtr& field)
{
    const auto size = static_cast<int>(field->values.size());
    const HeatMap map{{field->values.data(), field->values.data() + size}, size, 1, {{0.5, size + 0.5}, {}}};
    return {.x = {"row", map.extent.x, Axis::Scale::Whole},
            .y = {{}, {}, Axis::Scale::Hidden},
            .aspect = 4,
            .detail = [field, map](
                          const Viewport& viewport) { return Layers{map.picture(viewport, field->colours)}; },
            .readOut =
                [field, map](const Viewport&, const QPointF& at) {
                    return map.cellAt(at) ? describeNode(*field, map.cellAt(at)->x()) : QString();
                }};
}

Chart mapChart(const DomainFieldPtr& field, const Grid& grid, int plane)
{
    const auto extentOf = [](const GridAxis& axis) {
        return cellExtent(axis.positions.front(), axis.positions.back(), axis.size(), axis.spacing());
    };
    const Index first = grid.index({0, 0, plane});
    const HeatMap map{{field->values.data() + first, field->values.data() + grid.index({0, 0, plane + 1})},
                      grid.size(0),
                      grid.size(1),
                      {extentOf(grid.axes[0]), extentOf(grid.axes[1])}};
    Chart chart{.x = axisOf(grid.axes[0]), .y = axisOf(grid.axes[1])};
    for (const auto& [range, extent] :
         {std::pair(&chart.x.range, map.extent.x), std::pair(&chart.y.range, map.extent.y)}) {
        *range = {std::min(range->low, extent.low), std::max(range->high, extent.high)};
    }
    chart.aspect = std::clamp(chart.x.range.span() / chart.y.range.span(), 0.25, 4.0);
    chart.stretch = 1.35;
    chart.detail = [field, map](const Viewport& viewport) {
        return Layers{map.picture(viewport, field->colours)};
    };
    chart.readOut = [field, map, first](const Viewport&, const QPointF& at) {
        const std::optional<QPoint> cell = map.cellAt(at);
        return cell ? describeNode(*field, first + cell->x() + Index{map.columns} * cell->y()) : QString();
    };
    return chart;
}

int mostSamples(const Grid& grid)
{
    return grid.dim == 2 ? 129 : 65;
}

/// The nodes of a field that a solid shows.
class Samples {
public:
    Samples(const DomainField& field, const Grid& grid) : m_field(&field), m_grid(&grid)
    {
        for (int d = 0; d < 3; ++d) {
            // An odd stride, so that a chequerboard still alternates.
            m_stride[d] = ((grid.size(d) - 1) / mostSamples(grid) + 1) | 1;
            m_size[d] = (grid.size(d) - 1) / m_stride[d] + 1;
        }
    }

    [[nodiscard]] const Node& size() const { return m_size; }

    [[nodiscard]] Solid::Vertex at(const Node& sample) const
    {
        const Node node = {sample[0] * m_stride[0], sample[1] * m_stride[1], sample[2] * m_stride[2]};
        const double value = m_field->values[m_grid->index(node)];
        Solid::Vertex vertex{{}, std::isfinite(value) ? value : 0};
        for (int d = 0; d < m_grid->dim; ++d) {
            vertex.position[d] =
                static_cast<float>(axisOf(m_grid->axes[d]).range.fractionOf(m_grid->position(node)[d]));
        }
        if (m_grid->dim == 2) {
            vertex.position[2] = static_cast<float>(
                std::clamp(m_field->colours.axis.range.fractionOf(vertex.value), 0.0, 1.0));
        }
        return vertex;
    }

    [[nodiscard]] Solid emptyBox() const
    {
        const bool isHeight = m_grid->dim == 2;
        return {.axes = {axisOf(m_grid->axes[0]), axisOf(m_grid->axes[1]),
                         isHeight ? m_field->colours.axis : axisOf(m_grid->axes[2])},
                .height = isHeight ? 0.8 : 1,
                .colours = m_field->colours};
    }

private:
    const DomainField* m_field;
    const Grid* m_grid;
    Node m_stride = {};
    Node m_size = {};
};

} // namespace

QString DomainField::describe(double value) const
{
    return colours.isCategorical() ? categories.value(static_cast<int>(value), name)
                                   : name + " " + numberText(value, 4);
}

double largestFinite(const Vector& values)
{
    return values.array().isFinite().select(values.array().abs(), 0).maxCoeff();
}

ColourScale signedScale(const QString& name, double largest)
{
    const double limit = roundedUp(largest);
    return {Palette::Diverging, {name, {-limit, limit}}};
}

ColourScale magnitudeScale(const QString& name, const Vector& values)
{
    const double least = values.minCoeff();
    const double largest = values.maxCoeff();
    if (least > 0 && largest > 100 * least) {
        return {
            Palette::Sequential,
            {name, {std::floor(std::log10(least)), std::ceil(std::log10(largest))}, Axis::Scale::Decades}};
    }
    return {Palette::Sequential, {name, {least < 0 ? -roundedUp(-least) : 0, roundedUp(largest)}}};
}

Figure flatFigure(const DomainFieldPtr& field, double slice)
{
    const std::optional<ColourScale> bar =
        field->colours.isCategorical() ? std::nullopt : std::optional(field->colours);
    if (field->domain->mesh() != nullptr) {
        return {.charts = {meshChart(field)}, .colours = bar};
    }
    if (field->domain->grid() == nullptr) {
        Figure figure = field->domain->isGraph() ? networkFigure(field) : volumeSlice(*field, slice);
        figure.colours = bar;
        return figure;
    }
    if (field->domain->grid()->dim == 1) {
        return {.charts = {bar ? curveChart(field, true) : stripChart(field)}};
    }
    const Grid& grid = *field->domain->grid();
    const int plane = sliceIndex(grid.axes[2], slice);
    return {.caption = grid.dim == 2
                           ? ""
                           : qt(grid.axes[2].name) + " = " + numberText(grid.axes[2].positions[plane]),
            .charts = {mapChart(field, grid, plane)},
            .colours = bar};
}

Figure rowFigure(const DomainFieldPtr& field)
{
    return {.charts = {curveChart(field, false)}};
}

void useEqualScales(Chart& chart)
{
    const double longest = std::max(chart.x.range.span(), chart.y.range.span());
    chart.aspect =
        std::clamp(chart.x.range.span() / std::max(chart.y.range.span(), 1e-9 * longest), 0.5, 2.0);
    const QSizeF size =
        QSizeF(chart.aspect, 1)
            .scaled(chart.x.range.span(), chart.y.range.span(), Qt::KeepAspectRatioByExpanding);
    for (const auto& [range, span] :
         {std::pair(&chart.x.range, size.width()), std::pair(&chart.y.range, size.height())}) {
        *range = {range->at(0.5) - span / 2, range->at(0.5) + span / 2};
    }
}

Solid surfaceOf(const DomainField& field, double slice)
{
    if (field.domain->isGraph()) {
        return networkSolid(field);
    }
    if (field.domain->volume() != nullptr) {
        return volumeSurface(field, 1);
    }
    if (field.domain->mesh() != nullptr) {
        return meshSurface(field);
    }
    const Samples samples(field, *field.domain->grid());
    const Node& size = samples.size();
    Solid solid = samples.emptyBox();
    const auto plane = static_cast<int>(std::lround(slice * (size[2] - 1)));
    solid.addSheet(size[0], size[1], [&](int i, int j) { return samples.at({i, j, plane}); });
    if (field.domain->grid()->dim == 3) {
        solid.addSheet(size[0], size[2], [&](int i, int k) { return samples.at({i, size[1] / 2, k}); });
        solid.addSheet(size[1], size[2], [&](int j, int k) { return samples.at({size[0] / 2, j, k}); });
    }
    return solid;
}

Solid isosurfacesOf(const DomainField& field, double level)
{
    if (field.domain->volume() != nullptr) {
        return volumeIsosurfaces(field, level);
    }
    const Samples samples(field, *field.domain->grid());
    const Node& size = samples.size();
    std::vector<double> values;
    for (int k = 0; k < size[2]; ++k) {
        for (int j = 0; j < size[1]; ++j) {
            for (int i = 0; i < size[0]; ++i) {
                values.push_back(samples.at({i, j, k}).value);
            }
        }
    }
    Solid solid = samples.emptyBox();
    solid.addIsosurfaces(std::move(values), size, samples.at({}).position,
                         samples.at(size - Node{1, 1, 1}).position, {-level, level});
    return solid;
}

bool isThinnedAsSolid(const DomainField& field)
{
    const Grid* grid = field.domain->grid();
    return grid != nullptr && std::max({grid->size(0), grid->size(1), grid->size(2)}) > mostSamples(*grid);
}

Table tableOf(const DomainField& field)
{
    const Index size = field.values.size();
    if (field.domain->mesh() != nullptr) {
        Table table = {{"x"}, {"y"}, {field.name.toStdString(), {field.values.begin(), field.values.end()}}};
        for (const Mesh::Place& place : field.domain->mesh()->vertices) {
            table[0].numbers.push_back(place[0]);
            table[1].numbers.push_back(place[1]);
        }
        return table;
    }
    const Domain& domain = *field.domain;
    Table table;
    for (int d = 0; d < domain.dim(); ++d) {
        Column& column = table.emplace_back(Column{domain.grid() != nullptr ? domain.grid()->axes[d].name
                                                   : domain.isGraph()       ? "row"
                                                                            : std::string(1, "xyz"[d])});
        for (Index p = 0; p < size; ++p) {
            column.numbers.push_back(domain.position(p)[d]);
        }
    }

    table.push_back({field.name.toStdString(), {field.values.begin(), field.values.end()}});
    return table;
}

} // namespace solverscope
