#include "solvers/analysis/dense_eigenvalues.h"
#include "widgets/figures/comparison.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <algorithm>
#include <numbers>

namespace solverscope {
namespace {

constexpr Marker eigenvalueMarker{Marker::Shape::Dot, Ink::Blue, 4, 0.65};
constexpr Marker movedMarker{Marker::Shape::Ring, Ink::Muted, 4, 0.65};
constexpr Marker nullSpaceMarker{Marker::Shape::Cross, Ink::Text, 8};
constexpr Marker ritzMarker{Marker::Shape::Ring, Ink::Orange, 8};
constexpr Stroke unitCircleStroke{Ink::Muted, 1.1};
constexpr Stroke radiusStroke{Ink::Green, 1.3, Qt::DashLine};

bool showsPreconditioned(const Scene& scene, const Settings& settings)
{
    const std::string matrix = settings.text("matrix");
    return matrix == "auto" ? scene.setup->usesKrylov() : matrix == "preconditioned";
}

bool fitsToData(const Scene& scene, const Settings& settings)
{
    const std::string frame = settings.text("frame");
    return frame == "auto" ? showsPreconditioned(scene, settings) : frame == "fit";
}

/// With `complement`, 1 − λ: that turns eigenvalues of I − BA into those of BA, and back.
QPolygonF pointsOf(const std::vector<Complex>& values, bool complement)
{
    QPolygonF points;
    for (const Complex value : values) {
        points << (complement ? QPointF(1 - value.real(), 0 - value.imag())
                              : QPointF(value.real(), value.imag()));
    }
    return points;
}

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

Curve circle(double centre, double radius, const Stroke& stroke)
{
    constexpr int corners = 1440;
    Curve curve{{}, stroke};
    for (int k = 0; k <= corners; ++k) {
        const Complex point = centre + std::polar(radius, 2 * std::numbers::pi * k / corners);
        curve.points << QPointF(point.real(), point.imag());
    }
    return curve;
}

/// A square about the points, symmetric to the real axis as a real matrix's spectrum is.
Window squareAround(const QPolygonF& points)
{
    const QRectF box = points.boundingRect();
    const double half = 1.12 * std::max({box.width() / 2, box.bottom(), -box.top(), 1e-12});
    return {{box.center().x() - half, box.center().x() + half}, {-half, half}};
}

QString pointText(const QPointF& z)
{
    return complexText({z.x(), z.y()}, 6);
}

struct PointSet {
    QString name;
    Markers markers;
};

QString readOutNearest(const std::vector<PointSet>& sets, const Viewport& viewport, const QPointF& at)
{
    QString text = pointText(at);
    double least = 10; // Pixels.
    for (const PointSet& set : sets) {
        for (const QPointF& point : set.markers.points) {
            if (const double distance = QLineF(viewport.toDevice(point), viewport.toDevice(at)).length();
                distance < least) {
                least = distance;
                text = set.name + " " + pointText(point) + "\nmodulus " +
                       numberText(std::hypot(point.x(), point.y()), 6);
            }
        }
    }
    return text;
}

/// The eigenvalue of I − BA at a click, if there is one.
ShowMode modeNearClick(const std::vector<Complex>& values, bool complement, const Viewport& viewport,
                       const QPointF& at)
{
    ShowMode mode;
    double least = 10; // Pixels.
    const QPolygonF points = pointsOf(values, complement);
    for (int k = 0; k < points.size(); ++k) {
        if (const double distance = QLineF(viewport.toDevice(points[k]), viewport.toDevice(at)).length();
            distance < least) {
            least = distance;
            mode.eigenvalue = values[k];
        }
    }
    return mode;
}

/// Draws the trail and the pinned runs, and returns the points of the latter.
QPolygonF addOtherRuns(const Scene& scene, bool complement, Chart& chart, Figure& figure)
{
    double age = 0;
    for (const auto& earlier : scene.trail) {
        const double opacity = 0.1 + 0.3 * ++age / static_cast<double>(scene.trail.size());
        chart.layers.emplace_back(
            Markers{pointsOf(earlier->values, complement), {Marker::Shape::Dot, Ink::Muted, 2.5, opacity}});
    }
    const Comparison comparison = comparisonOf(scene);
    if (!comparison.rivals.empty()) {
        figure.legend.push_back({comparison.ownName, eigenvalueMarker});
    }
    QPolygonF all;
    for (const auto& [name, stroke, run] : comparison.rivals) {
        const Markers markers{pointsOf(run->eigenvalues.values, complement),
                              {Marker::Shape::Dot, stroke.ink, 3.5, 0.65}};
        chart.layers.emplace_back(markers);
        figure.legend.push_back({name, markers.marker});
        all << markers.points;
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

std::string obstacleTo(const Scene& scene)
{
    if (!scene.setup->method) {
        return "The method could not be set up, so there is no iteration matrix.";
    }
    return scene.eigenvalues && !scene.eigenvalues->standing.isAvailable()
               ? scene.eigenvalues->standing.reason
               : "";
}

class EigenvalueView : public View {
public:
    EigenvalueView()
        : View({"eigenvalues",
                "Eigenvalues",
                "Of the iteration matrix E = I − BA, which converges if all lie inside the unit circle, or "
                "of BA.",
                {Parameter::choice("matrix", "Matrix", {"auto", "iteration", "preconditioned"},
                                   "I − BA or BA; auto takes BA under a Krylov method."),
                 Parameter::choice(
                     "frame", "Frame", {"auto", "circle", "fit"},
                     "The whole unit circle, or fitted to the eigenvalues; auto fits those of BA.")}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        if (const std::string obstacle = obstacleTo(scene); !obstacle.empty()) {
            return {.message = qt(obstacle)};
        }
        const bool preconditioned = showsPreconditioned(scene, settings);
        const Eigenvalues eigenvalues = scene.eigenvalues ? *scene.eigenvalues : Eigenvalues();
        const std::vector<PointSet> sets = {
            {"eigenvalue", {pointsOf(valuesOf(eigenvalues, false), preconditioned), eigenvalueMarker}},
            {"moved by rounding", {pointsOf(valuesOf(eigenvalues, true), preconditioned), movedMarker}},
            {"null space", {pointsOf(eigenvalues.nullSpace, preconditioned), nullSpaceMarker}},
            {"Ritz value", {pointsOf(ritzValues(scene, settings), !preconditioned), ritzMarker}}};

        const double centre = preconditioned ? 1 : 0;
        Chart chart{.x = {"Re λ"},
                    .y = {"Im λ"},
                    .aspect = 1,
                    .hasGrid = true,
                    .layers = {circle(centre, 1, unitCircleStroke)}};
        Figure figure{
            .caption =
                scene.eigenvalues
                    ? dotted({describeRadius(&eigenvalues),
                              extentText(eigenvalues,
                                         scene.setup->matrix().size() /
                                             (eigenvalues.form == Eigenvalues::Form::Unfolded ? 2 : 1))})
                    : "Computing…"};
        figure.caption =
            dotted({eigenvalues.variant.empty()
                        ? ""
                        : "Nonlinear, so it has no iteration matrix; shown is " + qt(eigenvalues.variant),
                    preconditioned ? "Of BA" : "Of I − BA", figure.caption});
        figure.legend = {{preconditioned ? "|1 − λ| = 1" : "|λ| = 1", unitCircleStroke}};
        if (eigenvalues.radius > 0) {
            chart.layers.emplace_back(circle(centre, eigenvalues.radius, radiusStroke));
            figure.legend.push_back({"radius ρ", radiusStroke});
        }
        QPolygonF shown = addOtherRuns(scene, preconditioned, chart, figure) << QPointF(centre, 0);
        for (const PointSet& set : sets) {
            chart.layers.emplace_back(set.markers);
            // Ritz values move, and the frame should not move with them once the spectrum is known.
            if (&set != &sets.back() || !eigenvalues.isComplete() || eigenvalues.values.empty()) {
                shown << set.markers.points;
            }
            if (&set != &sets.front() && !set.markers.points.empty()) {
                figure.legend.push_back({set.name, set.markers.marker});
            }
        }
        if (!fitsToData(scene, settings) || shown.boundingRect().isNull()) {
            const double reach = std::fmax(1, preconditioned ? 1 : eigenvalues.radius);
            shown << QPointF(centre - reach, 0) << QPointF(centre + reach, 0);
        }
        if (shown.boundingRect().left() < shown.boundingRect().width()) {
            shown << QPointF(0, 0); // For a Krylov method, the distance from zero matters most.
        }
        const Window window = squareAround(shown);
        chart.x.range = window.x;
        chart.y.range = window.y;
        chart.readOut = [sets](const Viewport& viewport, const QPointF& at) {
            return readOutNearest(sets, viewport, at);
        };
        chart.pick = [values = eigenvalues.values, preconditioned](const Viewport& viewport,
                                                                   const QPointF& at) {
            return modeNearClick(values, preconditioned, viewport, at);
        };
        if (scene.mode) {
            chart.layers.emplace_back(Markers{pointsOf({scene.mode->eigenvalue}, preconditioned),
                                              {Marker::Shape::Ring, Ink::Text, 13}});
        }
        figure.charts = {chart};
        return figure;
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& settings) const override
    {
        if (const std::string obstacle = obstacleTo(scene); !obstacle.empty() || !scene.eigenvalues) {
            throw InputError("eigenvalues", obstacle.empty() ? "They are still being computed." : obstacle);
        }
        const bool preconditioned = showsPreconditioned(scene, settings);
        Table table = {{"real"}, {"imag"}};
        for (const QPointF& point : pointsOf(scene.eigenvalues->values, preconditioned) +
                                        pointsOf(scene.eigenvalues->nullSpace, preconditioned)) {
            table[0].numbers.push_back(point.x());
            table[1].numbers.push_back(point.y());
        }
        if (const std::vector<bool>& isMoved = scene.eigenvalues->isMoved;
            std::ranges::count(isMoved, true) > 0) {
            table.push_back({"moved", {isMoved.begin(), isMoved.end()}});
            table[2].numbers.resize(table[0].numbers.size());
        }
        return table;
    }

    [[nodiscard]] std::vector<Option> options(const Scene& scene, const Settings& settings) const override
    {
        return {{"matrix",
                 {{"iteration", "I − BA"}, {"preconditioned", "BA"}},
                 true,
                 showsPreconditioned(scene, settings) ? "preconditioned" : "iteration"},
                {"frame",
                 {{"circle", "Circle"}, {"fit", "Fit"}},
                 true,
                 fitsToData(scene, settings) ? "fit" : "circle"}};
    }

    [[nodiscard]] std::optional<Suggestion> suggestion(const Scene& scene) const override
    {
        const bool isLarge = scene.setup->matrix().size() > largestDenseSpectrum;
        const std::optional<Experiment> small = isLarge ? onSmallGrid(scene.setup->experiment) : std::nullopt;
        return small ? std::optional(Suggestion{"See them all on a small grid", *small}) : std::nullopt;
    }

    [[nodiscard]] bool follows(Change change) const override
    {
        return change == Change::Analysis || (change == Change::Step && m_showsRitzValues);
    }

private:
    /// Approximations to eigenvalues of BA.
    std::vector<Complex> ritzValues(const Scene& scene, const Settings& settings)
    {
        m_showsRitzValues = scene.setup->usesKrylov();
        Request request = requestFor(scene, settings);
        request.isQuick = scene.snapshot->projection.rows() <= 40;
        const auto values = m_ritzValues.get(
            request, [snapshot = scene.snapshot, isComplex = scene.setup->matrix().isComplex()] {
                return ritzValuesOf(snapshot->projection, isComplex);
            });
        return values ? *values : std::vector<Complex>();
    }

    Deferred<std::vector<Complex>> m_ritzValues{onReady()};
    bool m_showsRitzValues = false;
};

} // namespace

ViewPtr makeEigenvalueView()
{
    return std::make_unique<EigenvalueView>();
}

} // namespace solverscope
