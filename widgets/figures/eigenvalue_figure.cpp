#include "widgets/figures/eigenvalue_figure.h"

#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/analysis/hessenberg.h"
#include "solvers/analysis/whole_spectrum.h"
#include "widgets/figures/comparison.h"
#include "widgets/figures/density_figure.h"
#include "widgets/figures/eigenvalue_marks.h"
#include "widgets/figures/wording.h"
#include "widgets/plot/heat_map.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

constexpr Marker movedMarker{Marker::Shape::Ring, Ink::Muted, 4, 0.65};
constexpr Marker nullSpaceMarker{Marker::Shape::Cross, Ink::Text, 8};
constexpr Marker ritzMarker{Marker::Shape::Ring, Ink::Orange, 8};
constexpr Stroke unitCircleStroke{Ink::Muted, 1.1};
constexpr Stroke radiusStroke{Ink::Green, 1.3, Qt::DashLine};

std::vector<Complex> valuesOf(const Eigenvalues& eigenvalues, bool moved)
{
    std::vector<Complex> values;
    for (std::size_t k = 0; k < eigenvalues.values.size(); ++k) {
        if (eigenvalues.isMoved[k] == moved) {
            values.push_back(eigenvalues.values[k]);
        }
    }
    return values;
}

/// Draws the trail and what rounding has moved of the pinned runs, names those runs, and returns their other
/// points.
std::vector<Markers> addOtherRuns(const Scene& scene, bool complement, Chart& chart, Figure& figure)
{
    double age = 0;
    for (const auto& earlier : scene.trail) {
        const double opacity = 0.1 + 0.3 * ++age / static_cast<double>(scene.trail.size());
        chart.layers.emplace_back(
            Markers{pointsOf(earlier->values, complement), {Marker::Shape::Dot, Ink::Muted, 2.5, opacity}});
    }
    if (!scene.trail.empty()) {
        figure.legend.push_back({"earlier settings", Marker{Marker::Shape::Dot, Ink::Muted, 2.5, 0.6}});
    }
    const Comparison comparison = comparisonOf(scene);
    if (!comparison.rivals.empty()) {
        figure.legend.push_back({comparison.ownName, eigenvalueMarker});
    }
    std::vector<Markers> all;
    bool hasMoved = false;
    for (const auto& [name, stroke, run] : comparison.rivals) {
        const Eigenvalues& found = run->eigenvalues;
        if (const std::vector<Complex> moved = valuesOf(found, true); !moved.empty()) {
            chart.layers.emplace_back(Markers{pointsOf(moved, complement), movedMarker});
            hasMoved = true;
        }
        Markers markers{pointsOf(valuesOf(found, false), complement),
                        {stroke.style == Qt::SolidLine ? Marker::Shape::Dot : Marker::Shape::Cross,
                         stroke.ink, stroke.style == Qt::SolidLine ? 3.5 : 5, 0.65}};
        const bool isSampled = found.whole && found.whole->isSampled;
        for (std::size_t k = 0; isSampled && k < found.whole->masses.size(); ++k) {
            markers.points << pointsOf({found.whole->masses[k].at}, !complement);
        }
        if (isSampled && found.whole->isSelfAdjoint) {
            markers.points << pointsOf({found.whole->least, found.whole->greatest}, !complement);
        }
        figure.legend.push_back({name + (found.isComplete() ? ""
                                         : isSampled        ? " (sampled)"
                                                            : " (outer ones)"),
                                 markers.marker});
        figure.legend.back().name += found.variant.empty() ? "" : " (linear variant)";
        all.push_back(markers);
    }
    if (hasMoved && (!scene.eigenvalues || valuesOf(*scene.eigenvalues, true).empty())) {
        figure.legend.push_back({"moved by rounding", movedMarker});
    }
    return all;
}

QString extentText(const Eigenvalues& eigenvalues, Index unknowns)
{
    if (eigenvalues.isComplete()) {
        return "all " + qt(formatCount(unknowns)) + (eigenvalues.isFinished ? "" : ", being checked…");
    }
    if (eigenvalues.values.empty()) {
        return eigenvalues.isFinished ? "no outer eigenvalue converged" : "seeking the outer ones…";
    }
    return QString("outer %1 of %2%3")
        .arg(eigenvalues.values.size())
        .arg(qt(formatCount(unknowns)), eigenvalues.isFinished ? "" : " so far…");
}

} // namespace

const WholeSpectrum* wholeSpectrumIn(const Scene& scene)
{
    return scene.eigenvalues ? scene.eigenvalues->whole.get() : nullptr;
}

std::vector<Complex> eigenvaluesOfMatrix(const Operator& a)
{
    if (a.size() <= largestDenseSpectrum) {
        return ritzValuesOf(a.sparse(), a.isComplex());
    }
    const Hessenberg form =
        arnoldiOf([&](Vector& x) { a.apply(Vector(x), x); }, randomSigns(a.size(), 1), false);
    return eigenvaluesOf(form.h.topRows(form.h.cols()).real());
}

Figure figureOfMatrixEigenvalues(const std::vector<Complex>& values, Index size, const std::string& reason)
{
    const std::vector<PointSet> sets = {{size > largestDenseSpectrum ? "Ritz value" : "eigenvalue",
                                         {pointsOf(values, false), eigenvalueMarker}}};
    const Window window = squareAround(sets[0].markers.points + QPolygonF({QPointF()}));
    return {.caption =
                dotted({"Of A itself, as " + qt(reason), size > largestDenseSpectrum ? "Ritz values" : ""}),
            .charts = {{.x = {"Re λ", window.x},
                        .y = {"Im λ", window.y},
                        .aspect = 1,
                        .hasGrid = true,
                        .layers = {sets[0].markers},
                        .readOut = [sets](const Viewport& viewport, const QPointF& at) {
                            return readOutNearest(sets, viewport, at);
                        }}}};
}

void shadeByPolynomial(const ResidualPolynomial& polynomial, bool showsBA, Figure& figure)
{
    const auto decadesAt = [polynomial, showsBA](const QPointF& at) {
        const Complex z(at.x(), at.y());
        return polynomial.decadesAt(showsBA ? z : 1.0 - z);
    };
    Chart& chart = figure.charts[0];
    chart.detail = [decadesAt](const Viewport& viewport) {
        // The deepest shade stays pale enough for the markers on it.
        const auto shadeAt = [&](const QPointF& at) { return std::max(decadesAt(at), -14.0); };
        return Layers{bandedPicture(viewport, {Palette::Tint, {{}, {0, -28}}}, shadeAt)};
    };
    chart.hasGrid = false;
    chart.readOut = [own = chart.readOut, decadesAt](const Viewport& viewport, const QPointF& at) {
        return own(viewport, at) + "\n|p| = " + numberText(std::pow(10.0, decadesAt(at)), 2);
    };
    figure.legend.push_back({"|p| < 1, 0.1, …", Marker{Marker::Shape::Square, Ink::Purple, 8}});
}

EigenvaluePoints eigenvaluePoints(const Scene& scene, const std::vector<Complex>& ritzValues, bool showsBA)
{
    const Eigenvalues eigenvalues = scene.eigenvalues ? *scene.eigenvalues : Eigenvalues();
    Chart chart{.x = {"Re λ"}, .y = {"Im λ"}, .aspect = 1, .hasGrid = true};
    Figure figure;
    const std::vector<Markers> pinned = addOtherRuns(scene, showsBA, chart, figure);
    const auto beneathPins = std::ssize(chart.layers);
    // Among pins, a colour stands for a run.
    Marker ritz = ritzMarker;
    ritz.ink = pinned.empty() ? ritz.ink : eigenvalueMarker.ink;
    const std::vector<PointSet> sets = {
        {"eigenvalue", {pointsOf(valuesOf(eigenvalues, false), showsBA), eigenvalueMarker}},
        {"moved by rounding", {pointsOf(valuesOf(eigenvalues, true), showsBA), movedMarker}},
        {"null space", {pointsOf(eigenvalues.nullSpace, showsBA), nullSpaceMarker}},
        {"Ritz value", {pointsOf(ritzValues, !showsBA), ritz}}};
    QPolygonF framed;
    for (const Markers& markers : pinned) {
        framed << markers.points;
    }
    if (eigenvalues.isComplete()) {
        std::ranges::move(multiplicityMarks(sets[0].markers.points), std::back_inserter(chart.layers));
    }
    for (const PointSet& set : sets) {
        chart.layers.emplace_back(set.markers);
        // Ritz values move, and the frame should not move with them once the spectrum is known.
        if (&set != &sets.back() || !eigenvalues.whole) {
            framed << set.markers.points;
        }
        if (&set != &sets.front() && !set.markers.points.empty()) {
            figure.legend.push_back({set.name, set.markers.marker});
        }
    }
    for (const auto& [at, count] :
         eigenvalues.whole ? std::span(eigenvalues.whole->masses) : std::span<const WholeSpectrum::Mass>()) {
        framed << pointsOf({at}, !showsBA);
    }
    if (eigenvalues.whole) {
        framed << pointsOf({eigenvalues.whole->least, eigenvalues.whole->greatest}, !showsBA);
    }
    if (scene.mode) {
        chart.layers.emplace_back(
            Markers{pointsOf({scene.mode->eigenvalue}, showsBA), {Marker::Shape::Ring, Ink::Text, 13}});
    }
    chart.readOut = [sets](const Viewport& viewport, const QPointF& at) {
        return readOutNearest(sets, viewport, at);
    };
    chart.pick = [values = eigenvalues.values, showsBA](const Viewport& viewport, const QPointF& at) {
        const std::optional<qsizetype> near = pointNear(pointsOf(values, showsBA), viewport, at);
        return ShowMode{near ? std::optional(values[*near]) : std::nullopt};
    };
    figure.charts = {chart};
    return {figure, framed, pinned, beneathPins};
}

QString eigenvalueCaption(const Scene& scene, bool showsBA, bool isDensity)
{
    if (!scene.eigenvalues) {
        return dotted({showsBA ? "Of BA" : "Of I − BA", "Computing…"});
    }
    const Eigenvalues& eigenvalues = *scene.eigenvalues;
    const QString extremes = showsBA ? describeExtremes(eigenvalues.whole.get()) : "";
    const Index count =
        scene.setup->matrix().size() / (eigenvalues.form == Eigenvalues::Form::Unfolded ? 2 : 1);
    return dotted({eigenvalues.variant.empty()
                       ? ""
                       : "Nonlinear, so it has no iteration matrix; shown is " + qt(eigenvalues.variant),
                   showsBA ? "Of BA" : "Of I − BA",
                   isDensity && !extremes.isEmpty() ? "" : describeRadius(&eigenvalues), extremes,
                   isDensity && !extremes.isEmpty() ? "" : extentText(eigenvalues, count)});
}

void addCirclesAndSample(const Scene& scene, bool showsBA, Figure& figure)
{
    Layers under = {circle(showsBA ? 1 : 0, 1, unitCircleStroke)};
    std::vector<LegendEntry> legend = {{showsBA ? "|1 − λ| = 1" : "|λ| = 1", unitCircleStroke}};
    if (scene.eigenvalues && scene.eigenvalues->radius > 0) {
        // Among pins, a colour stands for a run.
        Stroke stroke = radiusStroke;
        stroke.ink = comparisonOf(scene).rivals.empty() ? stroke.ink : eigenvalueMarker.ink;
        under.emplace_back(circle(showsBA ? 1 : 0, scene.eigenvalues->radius, stroke));
        legend.push_back({"radius ρ", stroke});
    }
    if (const WholeSpectrum* whole = wholeSpectrumIn(scene); whole != nullptr && whole->isSampled) {
        std::ranges::move(sampleMarks(*whole, showsBA), std::back_inserter(under));
        legend.push_back({"the rest, sampled", sampleMarker});
    }
    figure.charts[0].layers.insert(figure.charts[0].layers.begin(), under.begin(), under.end());
    figure.legend.insert(figure.legend.begin(), legend.begin(), legend.end());
}

} // namespace solverscope
