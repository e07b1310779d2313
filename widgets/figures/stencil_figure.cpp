#include "widgets/figures/stencil_figure.h"

#include "solvers/linalg/real_form.h"
#include "widgets/figures/wording.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace solverscope {
namespace {

Chart planeOfStencil(const StencilRow& row, const Node& reach, int plane, double largest)
{
    const Range across{-reach[0] - 0.5, reach[0] + 0.5};
    const Range upwards{-reach[1] - 0.5, reach[1] + 0.5};
    Chart chart{.x = {{}, across, Axis::Scale::Hidden},
                .y = {{}, upwards, Axis::Scale::Hidden},
                .aspect = 1.3 * across.span() / upwards.span()};
    chart.detail = [=](const Viewport& viewport) {
        const ColourMap& colours = ColourMap::of(Palette::Diverging, viewport.theme);
        const double cellWidth = viewport.frame.width() / viewport.window.x.span() / viewport.theme.fontSize;
        Cells layer;
        for (int j = -reach[1]; j <= reach[1]; ++j) {
            for (int i = -reach[0]; i <= reach[0]; ++i) {
                const double value = valueAt(row, {i, j, plane});
                const double shade = std::copysign(0.8 * std::sqrt(std::abs(value) / largest), value);
                layer.cells.push_back({QRectF(i - 0.48, j - 0.475, 0.96, 0.95), colours.at((1 + shade) / 2),
                                       value == 0 ? "" : numberText(value, cellWidth > 6 ? 4 : 2)});
            }
        }
        return Layers{layer};
    };
    chart.readOut = [=](const Viewport&, const QPointF& at) {
        const QPoint offset = at.toPoint();
        return numberText(valueAt(row, {offset.x(), offset.y(), plane}), 8) +
               QString("\noffset (%1, %2)").arg(offset.x()).arg(offset.y());
    };
    return chart;
}

/// The first of the points in each cell of a lattice that is about as fine as the marks.
QPolygonF oneToACell(QPolygonF points, const Window& window)
{
    constexpr int cells = 150;
    std::vector<char> isTaken(std::size_t{cells + 1} * (cells + 1), 0);
    points.removeIf([&](const QPointF& point) {
        const auto column = static_cast<std::size_t>(cells * window.x.fractionOf(point.x()));
        const auto row = static_cast<std::size_t>(cells * window.y.fractionOf(point.y()));
        return std::exchange(isTaken[row * (cells + 1) + column], 1) == 1;
    });
    return points;
}

} // namespace

std::vector<Chart> stencilCharts(const Operator& a, const Node& node)
{
    const Grid& grid = *a.grid();
    const StencilRow row = a.stencilAt(node);
    Node reach = {1, grid.dim > 1 ? 1 : 0, grid.dim > 2 ? 1 : 0};
    double largest = std::numeric_limits<double>::min();
    for (const StencilEntry& entry : row) {
        largest = std::max(largest, std::abs(entry.value));
        for (int d = 0; d < 2; ++d) {
            reach[d] = std::clamp(std::abs(entry.offset[d]), reach[d], 10);
        }
    }
    std::vector<Chart> charts;
    for (int plane = -reach[2]; plane <= reach[2]; ++plane) {
        charts.push_back(planeOfStencil(row, reach, plane, largest));
        if (grid.dim == 3) {
            charts.back().title = qt(grid.axes[2].name) + std::array{" − h", "", " + h"}.at(plane + 1);
        }
    }
    return charts;
}

Table stencilTable(const Operator& a, const Node& node)
{
    Table table = {{"di"}, {"dj"}, {"dk"}, {"value"}};
    for (const StencilEntry& entry : a.stencilAt(node)) {
        for (int d = 0; d < 3; ++d) {
            table[d].numbers.push_back(entry.offset[d]);
        }
        table[3].numbers.push_back(entry.value);
    }
    return table;
}

std::vector<double> offDiagonalWeights(const Operator& a)
{
    SparseMatrix sizes;
    if (a.isComplex()) {
        const auto [real, imaginary] = complexPartsOf(a.sparse());
        sizes = *real;
        sizes.coeffs() = real->coeffs().binaryExpr(imaginary->coeffs(),
                                                   [](double x, double y) { return std::hypot(x, y); });
    } else {
        sizes = a.sparse().cwiseAbs();
    }
    const Vector diagonal = sizes.diagonal();
    const Vector weights = (sizes * Vector::Ones(sizes.cols()) - diagonal).cwiseQuotient(diagonal);
    return {weights.begin(), weights.end()};
}

Chart dominanceChart(const std::vector<double>& weights)
{
    // Rows without a diagonal, or with nothing else, are drawn at the ends of the scale.
    constexpr double limit = 6;
    const auto size = static_cast<double>(weights.size());
    QPolygonF points;
    for (const double weight : weights) {
        points << QPointF(static_cast<double>(points.size() + 1),
                          std::isnan(weight) ? limit : std::clamp(std::log10(weight), -limit, limit));
    }
    const QRectF box = points.boundingRect();
    Chart chart{.x = {"row", {0, size + 1}, Axis::Scale::Whole},
                .y = {"Σ|aᵢⱼ| / |aᵢᵢ|, j ≠ i",
                      Range{std::min(box.top(), -1.0), std::max(box.bottom(), 1.0)}.padded(0.05),
                      Axis::Scale::Decades},
                .hasGrid = true,
                .layers = {Curve{segment({0, 0}, {size + 1, 0}), {Ink::Muted, 1, Qt::DashLine}}}};
    chart.layers.emplace_back(size <= 3000 ? Markers{points, {.size = 3}}
                                           : Markers{oneToACell(points, {chart.x.range, chart.y.range}),
                                                     {Marker::Shape::Square, Ink::Blue, 2}});
    chart.readOut = [weights, size](const Viewport&, const QPointF& at) {
        const long row = std::lround(std::clamp(at.x(), 1.0, size));
        return numberText(weights[row - 1], 4) + "\nrow " + QString::number(row);
    };
    return chart;
}

} // namespace solverscope
