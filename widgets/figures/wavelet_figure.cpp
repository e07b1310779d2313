#include "widgets/figures/wavelet_figure.h"

#include "widgets/figures/wording.h"
#include "widgets/plot/heat_map.h"

#include <cmath>

namespace solverscope {
namespace {

QString describeBand(int levels, const QPointF& at)
{
    const int level = std::max(1, static_cast<int>(std::ceil(-std::log2(std::max({at.x(), at.y(), 1e-9})))));
    if (level > levels) {
        return "smooth part";
    }
    const double middle = std::exp2(-level);
    const QString along =
        at.x() >= middle && at.y() >= middle ? "x and y" : QString(at.x() >= middle ? "x" : "y");
    return QString("details along %1, level %2").arg(along).arg(level - 1);
}

} // namespace

Chart pyramidChart(const WaveletPyramid& pyramid, const ColourScale& scale)
{
    const Index planeSize = Index{pyramid.size[0]} * pyramid.size[1];
    const auto plane = std::make_shared<const Vector>(
        pyramid.coefficients.cwiseAbs().reshaped(planeSize, pyramid.size[2]).rowwise().maxCoeff());
    const HeatMap map{{plane->data(), plane->data() + planeSize}, pyramid.size[0], pyramid.size[1], {}};
    const bool isLine = pyramid.size[1] == 1;
    Chart chart{.x = {"x", {}, Axis::Scale::Named, {{0.25, "smooth"}, {0.75, "detail"}}},
                .y = {{}, {}, Axis::Scale::Hidden},
                .aspect = isLine ? 0.0 : 1.0};
    chart.detail = [plane, map, scale](const Viewport& viewport) {
        return Layers{map.picture(viewport, scale)};
    };
    for (int level = 1; level <= pyramid.levels; ++level) {
        const double middle = std::exp2(-level);
        chart.layers.emplace_back(
            Curve{segment({middle, 0}, {middle, isLine ? 1 : 2 * middle}), {Ink::Paper, 1}});
        if (!isLine) {
            chart.layers.emplace_back(Curve{segment({0, middle}, {2 * middle, middle}), {Ink::Paper, 1}});
        }
    }
    chart.readOut = [plane, map, isLine, levels = pyramid.levels](const Viewport&, const QPointF& at) {
        const std::optional<QPoint> cell = map.cellAt(at);
        return cell ? "magnitude " + numberText(map.at(*cell), 4) + "\n" +
                          describeBand(levels, {at.x(), isLine ? 0 : at.y()})
                    : QString();
    };
    return chart;
}

} // namespace solverscope
