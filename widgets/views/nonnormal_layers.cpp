#include "widgets/views/nonnormal_layers.h"

#include "widgets/figures/eigenvalue_marks.h"
#include "widgets/figures/wording.h"
#include "widgets/plot/heat_map.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace solverscope {
namespace {

/// NaN under a Krylov method, whose steps are not those of E.
double factorOfStep(const Scene& scene)
{
    const int step = scene.snapshot->iteration;
    const std::vector<Measurement>& steps = scene.history->steps;
    const auto norm = std::isnan(steps.front().error) ? &Measurement::residual : &Measurement::error;
    return step == 0 || scene.setup->usesKrylov() ? std::nan("") : steps[step].*norm / steps[step - 1].*norm;
}

void addStepFactor(const Pseudospectra& pseudospectra, const Scene& scene, bool showsBA, Figure& figure)
{
    const double factor = factorOfStep(scene);
    if (!std::isfinite(factor) || factor <= 0) {
        return;
    }
    constexpr Stroke stroke{Ink::Orange, 1.6};
    figure.charts[0].layers.emplace_back(circle(showsBA ? 1 : 0, factor, stroke));
    figure.legend.push_back(
        {"factor of " + stepText(scene.snapshot->iteration) + ": " + qt(formatFactor(factor)), stroke});
    double least = 0;
    for (int k = 0; k < 360; ++k) {
        least = std::fmin(least, pseudospectra.decadesAt(std::polar(factor, std::numbers::pi * k / 180)));
    }
    if (least < 0 && scene.eigenvalues && factor > 1.05 * scene.eigenvalues->radius) {
        figure.caption =
            dotted({figure.caption, "this step is as slow as the pseudospectrum for ε ≈ " +
                                        qt("10" + superscript(static_cast<int>(std::lround(least))))});
    }
}

} // namespace

std::shared_ptr<const Hessenberg> NonnormalLayers::hessenberg(const Scene& scene)
{
    return m_hessenberg.get({QString::number(scene.serial)}, [setup = scene.setup] {
        return hessenbergOf(*(setup->method->isLinear() ? setup->method : linearMethodOf(*setup)));
    });
}

std::shared_ptr<const std::vector<Complex>> NonnormalLayers::field(const Scene& scene)
{
    const auto form = hessenberg(scene);
    return form ? m_field.get({QString::number(scene.serial)}, [form] { return fieldOfValues(*form); })
                : nullptr;
}

std::shared_ptr<const Pseudospectra> NonnormalLayers::pseudospectra(const Scene& scene, const Window& window)
{
    const auto form = hessenberg(scene);
    if (!form) {
        return nullptr;
    }
    if (const QString subject = QString("%1 %2 %3")
                                    .arg(scene.serial)
                                    .arg(window.x.low, 0, 'g', 12)
                                    .arg(window.x.high, 0, 'g', 12);
        subject != m_request.subject) {
        m_request = {subject};
        m_coarser = std::make_shared<const Pseudospectra>(*form, window.x.low, window.x.high, window.y.high);
    }
    for (;;) {
        auto found =
            m_pseudospectra.get(m_request, [form, coarser = m_coarser] { return coarser->refined(*form); });
        if (!found || found == m_coarser || found->isFinished()) {
            return found;
        }
        m_coarser = found;
        m_request.version += '+';
    }
}

void addFieldOfValues(const std::vector<Complex>& boundary, bool showsBA, Figure& figure)
{
    constexpr Stroke stroke{Ink::Sky, 1.6};
    QPolygonF outline = pointsOf(boundary, showsBA);
    outline << outline.front();
    figure.charts[0].layers.emplace_back(Curve{outline, stroke});
    const double radius = std::abs(std::ranges::max(boundary, {}, [](Complex z) { return std::abs(z); }));
    figure.legend.push_back({"field of values, radius ≈ " + numberText(radius), stroke});
}

void addPseudospectra(const std::shared_ptr<const Pseudospectra>& pseudospectra, const Scene& scene,
                      bool showsBA, Figure& figure)
{
    Chart& chart = figure.charts[0];
    const double top = std::floor(std::log10(0.1 * chart.x.range.span()));
    const ColourScale scale{Palette::Tint,
                            {"pseudospectrum for ε",
                             {top, std::clamp(std::ceil(pseudospectra->leastDecades()), top - 11, top - 2)},
                             Axis::Scale::Decades}};
    const auto decadesAt = [pseudospectra, showsBA](const QPointF& at) {
        const Complex z(at.x(), at.y());
        return pseudospectra->decadesAt(showsBA ? 1.0 - z : z);
    };
    chart.detail = [scale, decadesAt](const Viewport& viewport) {
        return Layers{bandedPicture(viewport, scale, decadesAt)};
    };
    chart.hasGrid = false;
    chart.readOut = [own = chart.readOut, decadesAt](const Viewport& viewport, const QPointF& at) {
        return own(viewport, at) +
               (std::isnan(decadesAt(at))
                    ? ""
                    : "\nleast singular value ≈ " + numberText(std::pow(10.0, decadesAt(at)), 1));
    };
    figure.colours = scale;
    addStepFactor(*pseudospectra, scene, showsBA, figure);
}

} // namespace solverscope
