#include "solvers/analysis/dense_eigenvalues.h"
#include "solvers/experiment/catalogue.h"
#include "widgets/figures/density_figure.h"
#include "widgets/figures/eigenvalue_figure.h"
#include "widgets/figures/eigenvalue_marks.h"
#include "widgets/figures/wording.h"
#include "widgets/views/nonnormal_layers.h"
#include "widgets/views/view_catalogue.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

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

bool hasLayer(const Settings& settings, const std::string& layer)
{
    return settings.text("layers") == layer || settings.text("layers") == "both";
}

/// Where the eigenvalues are real and the circle tells nothing, or are too many to be drawn.
bool showsDensity(const Scene& scene, const Settings& settings)
{
    const WholeSpectrum* whole = wholeSpectrumIn(scene);
    if (settings.text("show") == "plane" || hasLayer(settings, "pseudospectra") ||
        hasLayer(settings, "field") || (whole != nullptr && !whole->hasDensity)) {
        return false;
    }
    const bool expectsReal = krylovKind(scene.setup->experiment.settings().text("krylov")).prefersSymmetry;
    if (whole == nullptr) {
        return (expectsReal || settings.text("show") == "density") &&
               !(scene.eigenvalues && scene.eigenvalues->isFinished);
    }
    return settings.text("show") == "density" ||
           (whole->isSelfAdjoint && (scene.setup->usesKrylov() || whole->isSampled));
}

std::string obstacleTo(const Scene& scene)
{
    return scene.eigenvalues && !scene.eigenvalues->standing.isAvailable()
               ? scene.eigenvalues->standing.reason
               : "";
}

/// Why the eigenvalues of A stand in for those of the iteration; empty if they do not.
std::string whyOfMatrix(const Scene& scene)
{
    if (!scene.setup->method) {
        return scene.setup->whyNoMethod();
    }
    return scene.eigenvalues && scene.eigenvalues->overflows ? "the iteration matrix overflows" : "";
}

/// What the Krylov space so far tells of BA.
struct KrylovState {
    std::vector<Complex> ritzValues;
    std::optional<ResidualPolynomial> polynomial;
    bool hasRestarted = false;
};

KrylovState krylovStateOf(const Snapshot& snapshot, bool isComplex)
{
    const std::optional<ResidualForm>& form = snapshot.residualForm;
    KrylovState state{ritzValuesOf(snapshot.projection, isComplex), {}, form && form->hasRestarted};
    if (form && !state.ritzValues.empty()) {
        ResidualPolynomial polynomial = residualPolynomialOf(snapshot.projection, *form, isComplex);
        state.polynomial = polynomial.roots.empty() ? std::nullopt : std::optional(std::move(polynomial));
    }
    return state;
}

/// For the chart in the plane.
Window frameOf(const Scene& scene, const Settings& settings, QPolygonF framed)
{
    const bool showsBA = showsPreconditioned(scene, settings);
    const double centre = showsBA ? 1 : 0;
    framed << QPointF(centre, 0);
    if (!fitsToData(scene, settings) ||
        framed.boundingRect().width() + framed.boundingRect().height() < 1e-9) {
        const double reach = std::fmax(1, showsBA || !scene.eigenvalues ? 1 : scene.eigenvalues->radius);
        framed << QPointF(centre - reach, 0) << QPointF(centre + reach, 0);
    }
    if (framed.boundingRect().left() < framed.boundingRect().width()) {
        framed << QPointF(0, 0); // For a Krylov method, the distance from zero matters most.
    }
    const Window window = squareAround(framed);
    const double margin =
        hasLayer(settings, "pseudospectra") ? (fitsToData(scene, settings) ? 0.25 : 0.05) : 0;
    return {window.x.padded(margin), window.y.padded(margin)};
}

/// From the plane of BA to that of E, if the chart is in the former.
Window windowOfIteration(const Window& window, bool showsBA)
{
    return showsBA ? Window{{1 - window.x.high, 1 - window.x.low}, window.y} : window;
}

Table tableOfPoints(const QPolygonF& points)
{
    Table table = {{"real"}, {"imag"}};
    for (const QPointF& point : points) {
        table[0].numbers.push_back(point.x());
        table[1].numbers.push_back(point.y());
    }
    return table;
}

Table densityTable(const WholeSpectrum& whole, bool showsBA)
{
    constexpr int bins = 48;
    const Range range = Range{whole.least, whole.greatest}.padded(1e-9);
    const Vector counts = whole.histogram(range.low, range.span() > 0 ? range.high : range.low + 1e-9, bins);
    Table table = {{"real"}, {"count", {counts.begin(), counts.end()}}};
    for (int bin = 0; bin < bins; ++bin) {
        table[0].numbers.push_back(showsBA ? range.at((bin + 0.5) / bins) : 1 - range.at((bin + 0.5) / bins));
    }
    return table;
}

Table layerTable(const Scene& scene, const Settings& settings)
{
    const bool showsBA = showsPreconditioned(scene, settings);
    const std::function<void()> atOnce;
    NonnormalLayers layers(atOnce);
    if (settings.text("layers") == "field") {
        return tableOfPoints(pointsOf(*layers.field(scene), showsBA));
    }
    const Window window = frameOf(scene, settings, eigenvaluePoints(scene, {}, showsBA).framed);
    std::vector<Complex> places;
    Column sizes{"sigma_min"};
    for (const auto& [z, size] : layers.pseudospectra(scene, windowOfIteration(window, showsBA))->points()) {
        places.push_back(z);
        sizes.numbers.push_back(size);
    }
    Table table = tableOfPoints(pointsOf(places, showsBA));
    table.push_back(sizes);
    return table;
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
                     "The whole unit circle, or fitted to the eigenvalues; auto fits those of BA."),
                 Parameter::choice("show", "Show", {"auto", "plane", "density"},
                                   "The complex plane, or the density along the real axis; auto takes that "
                                   "for a symmetric set-up which is large or under a Krylov method."),
                 Parameter::choice("layers", "Layers",
                                   {"polynomial", "none", "pseudospectra", "field", "both"},
                                   "A Krylov method's residual polynomial; the pseudospectra; the field of "
                                   "values; or those two.")}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        if (const std::string reason = whyOfMatrix(scene); !reason.empty()) {
            const auto values = m_ofMatrix.get({QString::number(scene.serial)}, [setup = scene.setup] {
                return eigenvaluesOfMatrix(setup->matrix());
            });
            return values ? figureOfMatrixEigenvalues(*values, scene.setup->matrix().size(), reason)
                          : workingFigure();
        }
        if (const std::string obstacle = obstacleTo(scene); !obstacle.empty()) {
            return {.message = qt(obstacle)};
        }
        m_followsSteps = scene.setup->usesKrylov() || hasLayer(settings, "pseudospectra");
        const bool showsBA = showsPreconditioned(scene, settings);
        const KrylovState krylov = krylovState(scene, settings);
        const ResidualPolynomial* polynomial =
            krylov.polynomial && settings.text("layers") == "polynomial" ? &*krylov.polynomial : nullptr;
        auto [figure, framed, pinned, beneathPins] = eigenvaluePoints(scene, krylov.ritzValues, showsBA);
        figure.caption = dotted({eigenvalueCaption(scene, showsBA, showsDensity(scene, settings)),
                                 polynomial != nullptr && krylov.hasRestarted ? "p since the restart" : ""});
        if (showsDensity(scene, settings)) {
            const QPointF far(showsBA && !framed.empty() ? 0 : 1, 0);
            framed << QPointF(0, 0) << far;
            const QRectF box = framed.boundingRect();
            figure.charts[0].x.range = Range{box.left(), box.right()}.padded(0.045);
            layAlongRealAxis(figure, wholeSpectrumIn(scene), polynomial, pinned, showsBA);
            return figure;
        }
        figure.charts[0].layers.insert(figure.charts[0].layers.begin() + beneathPins, pinned.begin(),
                                       pinned.end());
        addCirclesAndSample(scene, showsBA, figure);
        addLayers(scene, settings, framed, figure);
        if (polynomial != nullptr) {
            shadeByPolynomial(*polynomial, showsBA, figure);
        } else if (!fitsToData(scene, settings) && !hasLayer(settings, "pseudospectra") &&
                   !hasLayer(settings, "field") && !framed.empty()) {
            framed.removeIf(
                [&](const QPointF& point) { return std::abs(point.x() - (showsBA ? 0 : 1)) < 1e-7; });
            addInset(figure.charts[0], squareAround(framed << QPointF(showsBA ? 1 : 0, 0)));
        }
        return figure;
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& settings) const override
    {
        if (!scene.setup->method) {
            throw InputError("eigenvalues",
                             "There is no iteration matrix, as " + scene.setup->whyNoMethod() + ".");
        }
        if (const std::string obstacle = obstacleTo(scene); !obstacle.empty() || !scene.eigenvalues) {
            throw InputError("eigenvalues", obstacle.empty() ? "They are still being computed." : obstacle);
        }
        const bool showsBA = showsPreconditioned(scene, settings);
        if (hasLayer(settings, "pseudospectra") || hasLayer(settings, "field")) {
            return layerTable(scene, settings);
        }
        if (settings.text("show") == "density") {
            if (!showsDensity(scene, settings)) {
                throw InputError(settings.key("show"), "a sample of these eigenvalues lies too far off the "
                                                       "real axis to give a density; choose plane");
            }
            return densityTable(*wholeSpectrumIn(scene), showsBA);
        }
        Table table = tableOfPoints(pointsOf(scene.eigenvalues->values, showsBA) +
                                    pointsOf(scene.eigenvalues->nullSpace, showsBA));
        if (const std::vector<bool>& isMoved = scene.eigenvalues->isMoved;
            std::ranges::count(isMoved, true) > 0) {
            table.push_back({"moved", {isMoved.begin(), isMoved.end()}});
            table[2].numbers.resize(table[0].numbers.size());
        }
        return table;
    }

    [[nodiscard]] std::vector<Option> options(const Scene& scene, const Settings& settings) const override
    {
        if (!whyOfMatrix(scene).empty()) {
            return {};
        }
        return {{"matrix",
                 {{"iteration", "I − BA"}, {"preconditioned", "BA"}},
                 true,
                 showsPreconditioned(scene, settings) ? "preconditioned" : "iteration"},
                {"frame",
                 {{"circle", "Circle"}, {"fit", "Fit"}},
                 !showsDensity(scene, settings),
                 fitsToData(scene, settings) ? "fit" : "circle"},
                {"show", {{"auto", "Whichever suits"}, {"plane", "Complex plane"}, {"density", "Density"}}},
                {"layers",
                 {{"polynomial", "Residual polynomial"},
                  {"pseudospectra", "Pseudospectra"},
                  {"field", "Field of values"},
                  {"both", "Pseudospectra and field"},
                  {"none", "None"}}}};
    }

    [[nodiscard]] std::optional<Suggestion> suggestion(const Scene& scene) const override
    {
        const bool isLarge = scene.setup->matrix().size() > largestDenseSpectrum &&
                             (!scene.eigenvalues || !scene.eigenvalues->isComplete());
        const std::optional<Experiment> small = isLarge ? onSmallGrid(scene.setup->experiment) : std::nullopt;
        return small ? std::optional(Suggestion{"See them all on a small grid", *small}) : std::nullopt;
    }

    [[nodiscard]] bool follows(Change change) const override
    {
        return change == Change::Analysis || (change == Change::Step && m_followsSteps);
    }

private:
    KrylovState krylovState(const Scene& scene, const Settings& settings)
    {
        Request request = requestFor(scene, settings);
        request.isQuick = scene.snapshot->projection.rows() <= 40;
        const auto state =
            m_krylov.get(request, [snapshot = scene.snapshot, isComplex = scene.setup->matrix().isComplex()] {
                return krylovStateOf(*snapshot, isComplex);
            });
        return state ? *state : KrylovState();
    }

    /// Also sets the frame, which must hold the field of values and which the pseudospectra fill.
    void addLayers(const Scene& scene, const Settings& settings, QPolygonF framed, Figure& figure)
    {
        const bool showsBA = showsPreconditioned(scene, settings);
        bool isPending = !scene.eigenvalues || !scene.eigenvalues->isFinished;
        if (const auto field = hasLayer(settings, "field") && !isPending ? m_layers.field(scene) : nullptr) {
            addFieldOfValues(*field, showsBA, figure);
            framed << pointsOf(*field, showsBA);
        } else {
            isPending = isPending || hasLayer(settings, "field");
        }
        const Window window = frameOf(scene, settings, framed);
        figure.charts[0].x.range = window.x;
        figure.charts[0].y.range = window.y;
        if (hasLayer(settings, "pseudospectra") && !isPending) {
            const auto pseudospectra = m_layers.pseudospectra(scene, windowOfIteration(window, showsBA));
            if (pseudospectra) {
                addPseudospectra(pseudospectra, scene, showsBA, figure);
            }
            isPending = !pseudospectra || !pseudospectra->isFinished();
        }
        if (hasLayer(settings, "pseudospectra") || hasLayer(settings, "field")) {
            figure.caption = dotted({figure.caption,
                                     scene.setup->matrix().size() > largestDenseSpectrum
                                         ? "layers from a Krylov space, so too small"
                                         : "",
                                     isPending ? "filling in…" : ""});
        }
    }

    Deferred<KrylovState> m_krylov{onReady()};
    Deferred<std::vector<Complex>> m_ofMatrix{onReady()};
    NonnormalLayers m_layers{onReady()};
    bool m_followsSteps = false;
};

} // namespace

ViewPtr makeEigenvalueView()
{
    return std::make_unique<EigenvalueView>();
}

} // namespace solverscope
