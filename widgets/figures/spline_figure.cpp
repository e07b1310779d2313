#include "widgets/figures/spline_figure.h"

#include "widgets/figures/wording.h"

#include <algorithm>

namespace solverscope {

Chart splineChart(const SplineBasis& basis, const QString& parameter)
{
    constexpr int samplesInElement = 24;
    const int elements = basis.size() - basis.degree;
    const int shown = std::min(elements, 16);
    std::vector<Curve> curves(shown + basis.degree);
    for (int k = 0; k < shown * samplesInElement; ++k) {
        // From just inside the element, so that each curve begins and ends at its own support.
        const int element = k / samplesInElement;
        const double t =
            (element + std::clamp(k % samplesInElement / (samplesInElement - 1.0), 1e-9, 1 - 1e-9)) /
            elements;
        const SplineBasis::Values values = basis.at(t);
        for (int a = 0; a <= basis.degree; ++a) {
            curves[values.first + a].points << QPointF(t, values.values.at(a));
        }
    }
    Chart chart{.title = QString("degree %1").arg(basis.degree),
                .x = {parameter, {0, static_cast<double>(shown) / elements}},
                .y = {{}, {0, 1.03}}};
    for (std::size_t k = 0; k < curves.size(); ++k) {
        chart.layers.emplace_back(Curve{curves[k].points, {seriesStroke(k).ink, 1.2}});
    }
    chart.readOut = [basis](const Viewport&, const QPointF& at) {
        const SplineBasis::Values values = basis.at(std::clamp(at.x(), 0.0, 1.0));
        QStringList lines;
        for (int a = 0; a <= basis.degree; ++a) {
            lines << "B" + qt(subscript(values.first + a + 1)) + " = " + numberText(values.values.at(a));
        }
        return lines.join('\n');
    };
    return chart;
}

} // namespace solverscope
