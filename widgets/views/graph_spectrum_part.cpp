#include "widgets/views/graph_spectrum_part.h"

#include "widgets/figures/graph_spectrum_figure.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/wording.h"

namespace solverscope {

GraphSpectrum GraphSpectrumPart::spectrumOf(const Setup& setup, const Vector& x) const
{
    return graphSpectrumOf(setup.matrix().graphOf(m_field),
                           setup.matrix().valuesOfField(errorOrResidual(setup, x), m_field));
}

Vector GraphSpectrumPart::dampingOf(const Scene& scene, const GraphSpectrum& now) const
{
    const Setup& setup = *scene.setup;
    const Vector& previous = *scene.snapshot->previous;
    // The error is a difference of numbers the size of x, and the residual of those the size of b.
    const Vector sizes =
        setup.matrix().valuesOfField(setup.problem->solution ? previous : setup.problem->rhs, m_field);
    const Vector degrees = setup.matrix().graphOf(m_field) * Vector::Ones(sizes.size());
    return dampingBetween(spectrumOf(setup, previous), now,
                          1e-14 * safeNorm(degrees.cwiseSqrt().cwiseProduct(sizes)));
}

Figure GraphSpectrumPart::figure(const Scene& scene, bool showsDamping)
{
    const int step = scene.snapshot->iteration;
    const GraphSpectrum now = spectrumOf(*scene.setup, *scene.snapshot->x);
    if (showsDamping) {
        return {.caption = "after ÷ before " + stepText(step),
                .charts = {graphDampingChart(dampingOf(scene, now))}};
    }
    const std::scoped_lock lock(m_mutex);
    std::vector<NamedSpectrum> spectra;
    QStringList between;
    for (const auto& [earlier, x] : scene.milestones) {
        // The start, and the last four before this one.
        if (earlier < step && (earlier == 0 || 16 * earlier >= step)) {
            if (!m_earlier.contains(earlier)) {
                m_earlier.emplace(earlier, spectrumOf(*scene.setup, *x));
            }
            spectra.push_back({earlier == 0 ? "start" : "", m_earlier.at(earlier)});
            between += earlier == 0 ? QStringList() : QStringList{QString::number(earlier)};
        }
    }
    if (!between.empty()) {
        spectra.back().name = between.join(", ");
    }
    spectra.push_back({stepText(step), now});
    Figure figure = graphSpectraFigure(spectra);
    // A constant has the frequency 0, which the Lanczos process finds only up to rounding.
    const double mean = now.meanFrequency() > 1e-14 ? now.meanFrequency() : 0;
    figure.caption = dotted(
        {stepText(step),
         now.shares.size() == 0 ? "nothing is left on the graph" : "mean frequency " + numberText(mean, 2),
         now.leftOut > 0 ? "without " + qt(formatCount(now.leftOut, "lone node")) : ""});
    return figure;
}

Table GraphSpectrumPart::table(const Scene& scene, bool showsDamping) const
{
    const GraphSpectrum now = spectrumOf(*scene.setup, *scene.snapshot->x);
    if (!showsDamping) {
        return tableOf(now);
    }
    const Vector frequencies = Vector::NullaryExpr(
        GraphSpectrum::bins, [](Index bin) { return GraphSpectrum::frequencyOfBin(bin); });
    const Vector energies = now.amplitudes().cwiseAbs2();
    const Vector damping = dampingOf(scene, now);
    return {{"frequency", {frequencies.begin(), frequencies.end()}},
            {"energy", {energies.begin(), energies.end()}},
            {"damping", {damping.begin(), damping.end()}}};
}

} // namespace solverscope
