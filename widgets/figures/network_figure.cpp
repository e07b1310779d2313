#include "widgets/figures/network_figure.h"

#include "widgets/figures/wording.h"
#include "widgets/plot/scatter.h"

#include <algorithm>

namespace solverscope {

Figure networkFigure(const DomainFieldPtr& field)
{
    const Network* network = field->domain->network(2);
    const auto [low, high] = boundsOf(network->places);
    const double margin = 0.6 * network->spacing + 0.02 * std::max(high[0] - low[0], high[1] - low[1]);
    Chart chart{.x = {{}, {low[0] - margin, high[0] + margin}, Axis::Scale::Hidden},
                .y = {{}, {low[1] - margin, high[1] + margin}, Axis::Scale::Hidden}};
    useEqualScales(chart);
    chart.detail = [field, network](const Viewport& viewport) {
        Scatter scatter{.links = network->links,
                        .spacing = network->spacing * viewport.frame.width() / viewport.window.x.span(),
                        .hasDepth = !network->isFlat,
                        .clearance = network->clearance};
        scatter.dots.reserve(network->places.size());
        for (const auto& [x, y, z] : network->places) {
            scatter.dots.push_back({viewport.toDevice({x, y}), z, field->values[std::ssize(scatter.dots)]});
        }
        return Layers{scatter.picture(viewport, field->colours)};
    };
    chart.readOut = [field, network](const Viewport& viewport, const QPointF& at) {
        const Index node = network->nodeNearest(at.x(), at.y());
        const QPointF place(network->places[node][0], network->places[node][1]);
        const bool isNear = QLineF(place, at).length() < network->spacing ||
                            QLineF(viewport.toDevice(place), viewport.toDevice(at)).length() < 12;
        return isNear ? field->describe(field->values[node]) + "\n" + field->nodeName + " " +
                            qt(formatCount(node + 1))
                      : QString();
    };
    if (network->hubs > 0) {
        return {.caption = "on the graph, without the links of " + qt(formatCount(network->hubs, "hub")),
                .charts = {chart}};
    }
    return {.caption =
                dotted({"on the graph", network->pieces > 1 ? qt(formatCount(network->pieces, "piece")) : "",
                        network->looseNodes > 0 ? qt(formatCount(network->looseNodes, "lone node")) : ""}),
            .charts = {chart}};
}

Solid networkSolid(const DomainField& field)
{
    const Network& network = *field.domain->network(3);
    const auto [low, high] = boundsOf(network.places);
    Solid solid{.colours = field.colours, .links = network.links, .owner = field.domain};
    for (int d = 0; d < 3; ++d) {
        solid.axes.at(d) = {
            {}, {low.at(d) - network.spacing / 2, high.at(d) + network.spacing / 2}, Axis::Scale::Hidden};
    }
    solid.useEqualScales();
    solid.dotSpacing = network.spacing * 2 * solid.width / solid.axes[0].range.span();
    for (const Point& place : network.places) {
        solid.vertices.push_back({solid.fractionsOf(place), field.values[std::ssize(solid.vertices)]});
    }
    return solid;
}

} // namespace solverscope
