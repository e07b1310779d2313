#include "widgets/figures/frequency_history.h"

#include "solvers/analysis/frequencies.h"
#include "solvers/analysis/graph_spectrum.h"
#include "solvers/platform/monitor.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/wording.h"
#include "widgets/plot/heat_map.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>

namespace solverscope {
namespace {

/// The root mean square over the frequencies whose largest |θ| falls in each bin.
Vector shellsOf(const FrequencyMap& map)
{
    int bins = 64;
    for (int d = 0; d < map.dim; ++d) {
        bins = std::min(bins, std::max(1, map.theta.at(d).front() < 0 ? map.size(d) / 2 : map.size(d)));
    }
    const double unit = std::max(map.values.maxCoeff(), 1e-300);
    Vector squares = Vector::Zero(bins);
    Vector counts = Vector::Zero(bins);
    for (Index k = 0; k < map.values.size(); ++k) {
        const auto [first, second, third] = map.frequency(k);
        const double theta = std::max({std::abs(first), std::abs(second), std::abs(third)});
        const int bin = std::min(bins - 1, static_cast<int>(theta / std::numbers::pi * bins + 1e-9));
        squares[bin] += std::pow(map.values[k] / unit, 2);
        ++counts[bin];
    }
    return unit * squares.cwiseQuotient(counts.cwiseMax(1)).cwiseSqrt();
}

} // namespace

double FrequencyHistory::highestFrequency() const
{
    return isOnGrid() ? std::numbers::pi : 2;
}

Vector FrequencyHistory::profileOf(const Vector& x) const
{
    const Operator& a = m_setup->matrix();
    const Vector values = a.valuesOfField(errorOrResidual(*m_setup, x), m_field);
    if (!isOnGrid()) {
        return graphSpectrumOf(a.graphOf(m_field), values).amplitudes();
    }
    const GridValues field = a.domainOf(m_field)->onPatch(m_patch, values);
    return shellsOf(fittedSpectrum(field.grid, field.values).amplitudes);
}

std::map<int, Vector> FrequencyHistory::profilesUpTo(int last)
{
    const std::scoped_lock lock(m_mutex);
    const auto stride = static_cast<int>(std::bit_ceil(static_cast<unsigned>(last / 129 + 1)));
    // Taken out, so that a step which is cancelled half way does not stay behind.
    std::unique_ptr<Run> run = std::move(m_run);
    std::map<int, Vector> wanted;
    for (int step = 0; step <= last; step += stride) {
        if (!m_profiles.contains(step)) {
            run =
                run && run->history().iterations() <= step ? std::move(run) : std::make_unique<Run>(m_setup);
            while (run->history().iterations() < step && !run->hasEnded()) {
                checkpoint();
                run->step();
            }
            if (step > 0 && !run->solution().allFinite()) {
                break;
            }
            m_profiles.emplace(step, profileOf(run->solution()));
        }
        wanted[step] = m_profiles.at(step);
    }
    m_run = std::move(run);
    return wanted;
}

Figure FrequencyHistory::figureUpTo(int last)
{
    const std::map<int, Vector> profiles = profilesUpTo(last);
    const auto values = std::make_shared<DenseMatrix>(profiles.size(), profiles.at(0).size());
    for (Index column = 0; const auto& [step, profile] : profiles) {
        values->row(column++) = profile;
    }
    const auto columns = static_cast<int>(values->rows());
    const HeatMap map{{values->data(), static_cast<std::size_t>(values->size())},
                      columns,
                      static_cast<int>(values->cols()),
                      {cellExtent(0, profiles.rbegin()->first, columns), {0, highestFrequency()}}};
    // Down to a little under what is left at the end.
    const double top = std::log10(std::max(largestFinite(values->reshaped()), 1e-300));
    const double decades = std::clamp(
        top - std::log10(std::max(largestFinite(profiles.rbegin()->second), 1e-300)) + 2.5, 3.0, 14.0);
    const ColourScale scale{Palette::Sequential, {"amplitude", {top - decades, top}, Axis::Scale::Decades}};
    Chart chart{.x = {"step", map.extent.x, Axis::Scale::Whole},
                .y = isOnGrid() ? Axis{m_setup->matrix().domainOf(m_field)->dim() == 1 ? "θ" : "largest |θ|",
                                       map.extent.y, Axis::Scale::Radians}
                                : Axis{"graph frequency", map.extent.y}};
    chart.detail = [values, map, scale](const Viewport& viewport) {
        return Layers{map.picture(viewport, scale)};
    };
    chart.readOut = [values, map](const Viewport&, const QPointF& at) {
        const std::optional<QPoint> cell = map.cellAt(at);
        return cell
                   ? "amplitude " + numberText(map.at(*cell)) + "\n" +
                         stepText(static_cast<int>(std::lround(at.x()))) + ", frequency " + numberText(at.y())
                   : QString();
    };
    if (isOnGrid()) {
        const QPolygonF border =
            segment({map.extent.x.low, std::numbers::pi / 2}, {map.extent.x.high, std::numbers::pi / 2});
        chart.layers = {Curve{border, {Ink::Paper, 1.2}}, Curve{border, {Ink::Text, 1.2, Qt::DashLine}}};
    }
    const int stride = columns > 1 ? std::next(profiles.begin())->first : 1;
    return {.caption = stride == 1 ? "every step" : QString("one step in %1").arg(stride),
            .charts = {chart},
            .colours = scale};
}

Table FrequencyHistory::tableUpTo(int last)
{
    Table table = {{"step"}, {"frequency"}, {"amplitude"}};
    for (const auto& [step, profile] : profilesUpTo(last)) {
        for (Index bin = 0; bin < profile.size(); ++bin) {
            table[0].numbers.push_back(step);
            table[1].numbers.push_back(highestFrequency() * (static_cast<double>(bin) + 0.5) /
                                       static_cast<double>(profile.size()));
            table[2].numbers.push_back(profile[bin]);
        }
    }
    return table;
}

} // namespace solverscope
