#include "solvers/experiment/catalogue.h"
#include "solvers/linalg/wavelet.h"
#include "widgets/figures/frequency_figure.h"
#include "widgets/figures/frequency_history.h"
#include "widgets/figures/level_fields.h"
#include "widgets/figures/links.h"
#include "widgets/figures/quantity.h"
#include "widgets/figures/wavelet_figure.h"
#include "widgets/figures/wording.h"
#include "widgets/views/graph_spectrum_part.h"
#include "widgets/views/view_catalogue.h"

#include <cmath>

namespace solverscope {
namespace {

bool hasFourierSpectrum(const Scene& scene)
{
    return scene.setup->matrix().domainOf(0)->patchCount() > 0;
}

/// Why the view has nothing to show; empty if it has.
std::string obstacleTo(const Scene& scene, const Settings& settings)
{
    if (!scene.snapshot->x->allFinite() && settings.text("show") != "history") {
        return "The iterate is not finite, so it has no spectrum.";
    }
    if (settings.text("show") == "damping" && !scene.snapshot->previous && !scene.inspection && !scene.mode) {
        return "Take a step to see how much it damps each frequency.";
    }
    return {};
}

/// The patch to show, counted from 0.
int patchOf(const Setup& setup, const Settings& settings)
{
    return std::min(settings.integer("patch"), setup.matrix().domainOf(0)->patchCount()) - 1;
}

/// What is transformed: one component of the error of x, or else of its residual, on one patch.
GridValues spectralField(const Scene& scene, const Settings& settings, const Vector& x)
{
    const Setup& setup = *scene.setup;
    return setup.matrix()
        .domainOf(componentOf(setup, settings))
        ->onPatch(patchOf(setup, settings),
                  setup.matrix().valuesOfField(errorOrResidual(setup, x), componentOf(setup, settings)));
}

Spectrum spectrumOf(const Scene& scene, const Settings& settings, const Vector& x)
{
    const GridValues field = spectralField(scene, settings, x);
    const Grid& grid = field.grid;
    return settings.text("basis") == "full" ? fullSpectrum(grid, field.values)
                                            : fittedSpectrum(grid, field.values);
}

/// A method that mixes modes makes the quotient of single amplitudes a speckle of chance cancellations.
bool averagesNeighbours(const Scene& scene, const Settings& settings)
{
    const bool keepsModes = methodKind(scene.setup->experiment.settings().text("method")).keepsSineModes;
    return settings.text("average") == "auto" ? !keepsModes : settings.text("average") == "on";
}

/// Empty where Fourier analysis does not apply.
std::optional<FrequencyMap> predictedDampingOf(const Scene& scene, const FrequencyMap& like)
{
    if (!scene.prediction || !scene.prediction->step) {
        return std::nullopt;
    }
    return predictedDamping(scene.prediction->step, like);
}

QString describePrediction(const Scene& scene)
{
    if (!scene.prediction) {
        return {};
    }
    const Prediction& prediction = *scene.prediction;
    const auto named = [](const char* name, double factor) {
        return std::isnan(factor) ? "" : name + qt(formatFactor(factor));
    };
    return dotted(
        {named("μ = ", prediction.smoothingFactor), named("two-grid ", prediction.twoGridFactor),
         prediction.standing.kind == Standing::Kind::Estimate ? "see note" : qt(prediction.standing.reason)});
}

FrequencyMap dampingOf(const Scene& scene, const Settings& settings, const Spectrum& now)
{
    const Vector& previous = *scene.snapshot->previous;
    const FrequencyMap before = spectrumOf(scene, settings, previous).amplitudes;
    // The error is a difference of numbers the size of x, and is uncertain by their rounding.
    const double noise = 1e-14 * std::max(largestFinite(previous), before.values.maxCoeff());
    return averagesNeighbours(scene, settings)
               ? dampingBetween(averaged(before), averaged(now.amplitudes), noise)
               : dampingBetween(before, now.amplitudes, noise);
}

QString shareText(double share)
{
    return (share > 0 && share < 1e-3 ? "< 0.1" : QString::number(100 * share, 'f', share < 0.1 ? 1 : 0)) +
           " %";
}

/// The taps of the method's transfer, if it is a wavelet; otherwise Haar's.
int tapsOf(const Scene& scene, const Settings& settings)
{
    return settings.text("wavelet") != "auto" ? std::stoi(settings.text("wavelet"))
                                              : scene.setup->anatomy.waveletTaps.value_or(2);
}

WaveletPyramid pyramidOf(const Scene& scene, const Settings& settings)
{
    const GridValues field = spectralField(scene, settings, *scene.snapshot->x);
    return waveletPyramid(field.grid, field.values, daubechiesFilter(tapsOf(scene, settings)));
}

/// What is the same for every step of a run, or builds on the earlier ones.
struct SpectrumMemory {
    SpectrumMemory(const Scene& scene, const Settings& settings)
        : graph(componentOf(*scene.setup, settings)),
          history(scene.setup, componentOf(*scene.setup, settings), patchOf(*scene.setup, settings))
    {
    }

    Lazy<FrequencyMap> start;
    GraphSpectrumPart graph;
    FrequencyHistory history;
};

Figure amplitudeFigure(const FrequencyMap& now, const FrequencyMap& start, bool isFixed)
{
    const double largest = largestFinite(now.values);
    const double atStart = largestFinite(start.values);
    if (now.dim == 1 && !isFixed) {
        return lineAgainstStart(now, start);
    }
    const ColourScale scale =
        isFixed ? amplitudeScale(std::max(largest, atStart), 14) : followingScale(largest, atStart);
    return {.charts = {frequencyChart(now, scale)}, .colours = scale};
}

Figure fourierFigure(const Scene& scene, const Settings& settings, const SpectrumMemory& memory)
{
    const Spectrum spectrum = spectrumOf(scene, settings, *scene.snapshot->x);
    const FrequencyMap& amplitudes = spectrum.amplitudes;
    const double largest = largestFinite(amplitudes.values);
    Figure figure;
    ColourScale scale{Palette::Warm, {"damping factor", {0, 1}}};
    if (settings.text("show") == "damping") {
        const FrequencyMap damping = dampingOf(scene, settings, spectrum);
        scale.isExceeded = largestFinite(damping.values) > 1.005;
        figure.charts = {frequencyChart(damping, scale)};
        if (const std::optional<FrequencyMap> predicted = predictedDampingOf(scene, damping)) {
            figure.charts.push_back(frequencyChart(*predicted, scale));
            figure.charts[0].title = "measured";
            figure.charts[1].title = scene.setup->usesKrylov() ? "predicted for B alone" : "predicted";
            figure.charts[1].sharesY = true;
        }
        figure.caption =
            dotted({"after ÷ before " + stepText(scene.snapshot->iteration),
                    averagesNeighbours(scene, settings) ? "local mean" : "", describePrediction(scene)});
    } else if (settings.text("show") == "wavelet") {
        const WaveletPyramid pyramid = pyramidOf(scene, settings);
        const int taps = tapsOf(scene, settings);
        scale = amplitudeScale(std::max(largest, largestFinite(pyramid.coefficients)), 6);
        figure.charts = {frequencyChart(amplitudes, scale), pyramidChart(pyramid, scale)};
        figure.charts[0].title = "Fourier";
        figure.charts[1].title = taps == 2 ? "Haar" : QString("Daubechies %1").arg(taps);
        figure.caption =
            dotted({stepText(scene.snapshot->iteration), shareText(spectrum.highShare) + " high frequency",
                    shareText(pyramid.detailShare) + " finest details"});
    } else {
        figure = amplitudeFigure(amplitudes, memory.start.get([&] {
            return spectrumOf(scene, settings, *scene.start).amplitudes;
        }),
                                 settings.text("scale") == "fixed");
        scale = figure.colours.value_or(scale);
        figure.caption =
            dotted({stepText(scene.snapshot->iteration), shareText(spectrum.highShare) + " high frequency"});
    }
    offerModes(figure, *scene.setup);
    figure.colours =
        amplitudes.dim > 1 || settings.text("show") == "wavelet" ? std::optional(scale) : std::nullopt;
    figure.caption = dotted(
        {scene.setup->matrix().domain().splineBasis() != nullptr
             ? QString("coefficients of patch %1").arg(patchOf(*scene.setup, settings) + 1)
             : "",
         figure.caption, qt(amplitudes.basis) + " basis", amplitudes.dim == 3 ? "largest over θ₃" : ""});
    return figure;
}

Figure spectrumFigure(const Scene& scene, const Settings& settings, SpectrumMemory& memory)
{
    if (const std::optional<LevelFields> focus = focusOf(scene)) {
        return spectraSideBySide(*focus, componentOf(*scene.setup, settings),
                                 patchOf(*scene.setup, settings));
    }
    Figure figure;
    if (settings.text("show") == "history") {
        figure = memory.history.figureUpTo(scene.history->iterations());
        if (const double step = scene.snapshot->iteration; step < scene.history->iterations()) {
            figure.charts[0].layers.emplace_back(Curve{segment({step, 0}, {step, 4}), {Ink::Orange, 1.5}});
        }
    } else {
        figure = hasFourierSpectrum(scene) ? fourierFigure(scene, settings, memory)
                                           : memory.graph.figure(scene, settings.text("show") == "damping");
    }
    figure.caption = dotted({scene.setup->problem->solution ? "" : "Of the residual", figure.caption});
    return figure;
}

class SpectrumView : public View {
public:
    SpectrumView()
        : View({"spectrum",
                "Error spectrum",
                "The error by frequency, on its grid or on the graph of the matrix. The dashed box holds the "
                "low frequencies, which a coarser grid can represent.",
                {Parameter::choice("show", "Show", {"amplitude", "damping", "history", "wavelet"},
                                   "The amplitudes, their change in the last step, all steps in one image, "
                                   "or on a grid a wavelet decomposition."),
                 Parameter::choice(
                     "basis", "Basis", {"fitted", "full"},
                     "The sines or cosines that fit the boundary, or Fourier modes over [−π, π]."),
                 Parameter::choice("scale", "Scale", {"auto", "fixed"},
                                   "Four decades from each step's peak, or fourteen from the start's."),
                 Parameter::choice("average", "Local mean", {"auto", "on", "off"},
                                   "Measures damping over each frequency and its neighbours; auto does so "
                                   "for a method that mixes modes."),
                 Parameter::choice("wavelet", "Wavelet", {"auto", "2", "4", "6", "12", "20"},
                                   "The taps of its filter; auto takes the method's, or Haar's 2."),
                 Parameter::integer(
                     "patch", "Patch", 1, {1, 1e6},
                     "For splines, the patch whose coefficients are transformed, counted from 1."),
                 componentParameter()}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        if (const std::string obstacle = obstacleTo(scene, settings); !obstacle.empty()) {
            return {.message = qt(obstacle)};
        }
        Request request = requestFor(scene, settings);
        request.version += scene.prediction ? " predicted" : "";
        request.version +=
            settings.text("show") == "history" ? QString(" of %1").arg(scene.history->iterations()) : "";
        request.isQuick =
            request.isQuick && settings.text("show") != "damping" && settings.text("show") != "history";
        if (std::exchange(m_subject, request.subject) != request.subject) {
            m_memory = std::make_shared<SpectrumMemory>(scene, settings);
        }
        const auto figure = m_figure.get(
            request, [=, memory = m_memory] { return spectrumFigure(scene, settings, *memory); });
        return figure ? *figure : workingFigure();
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& settings) const override
    {
        if (const std::string obstacle = obstacleTo(scene, settings); !obstacle.empty()) {
            throw InputError("spectrum", obstacle);
        }
        if (const std::optional<LevelFields> focus = focusOf(scene)) {
            return spectrumTable(*focus, componentOf(*scene.setup, settings),
                                 patchOf(*scene.setup, settings));
        }
        if (settings.text("show") == "history") {
            return SpectrumMemory(scene, settings).history.tableUpTo(scene.history->iterations());
        }
        if (!hasFourierSpectrum(scene)) {
            return SpectrumMemory(scene, settings).graph.table(scene, settings.text("show") == "damping");
        }
        if (settings.text("show") == "wavelet") {
            const WaveletPyramid pyramid = pyramidOf(scene, settings);
            Table table = {{"i"},
                           {"j"},
                           {"k"},
                           {"coefficient", {pyramid.coefficients.begin(), pyramid.coefficients.end()}}};
            for (int p = 0; p < pyramid.coefficients.size(); ++p) {
                for (int d = 0, rest = p; d < 3; rest /= pyramid.size[d++]) {
                    table[d].numbers.push_back(rest % pyramid.size[d] + 1);
                }
            }
            return table;
        }
        const Spectrum spectrum = spectrumOf(scene, settings, *scene.snapshot->x);
        const FrequencyMap& map = spectrum.amplitudes;
        Table table = tableOf(map);
        if (settings.text("show") == "damping") {
            const Vector damping = dampingOf(scene, settings, spectrum).values;
            table.push_back({"damping", {damping.begin(), damping.end()}});
            if (const auto predicted = predictedDampingOf(scene, map);
                predicted && predicted->values.size() == damping.size()) {
                table.push_back({"predicted", {predicted->values.begin(), predicted->values.end()}});
            }
        }
        return table;
    }

    [[nodiscard]] std::vector<Option> options(const Scene& scene, const Settings& settings) const override
    {
        if (!hasFourierSpectrum(scene)) {
            std::vector<Option> options = {
                {"show",
                 {{"amplitude", "Energy"}, {"damping", "Damping"}, {"history", "History"}},
                 true,
                 settings.text("show") == "wavelet" ? "amplitude" : ""}};
            offerComponents(*scene.setup, settings, false, options);
            return options;
        }
        std::vector<Option> options = {
            {"show",
             {{"amplitude", "Amplitude"},
              {"damping", "Damping"},
              {"history", "History"},
              {"wavelet", "Wavelets"}},
             true},
            {"basis", {{"fitted", "Fitted to the boundary"}, {"full", "Full plane, −π to π"}}},
            {"scale", {{"auto", "Follows each step"}, {"fixed", "Held from the start"}}},
            {"average", {{"auto", "If the method mixes modes"}, {"on", "Always"}, {"off", "Never"}}}};
        options.push_back({"wavelet",
                           {{"auto", "The method's"},
                            {"2", "Haar"},
                            {"4", "Daubechies 4"},
                            {"6", "Daubechies 6"},
                            {"12", "Daubechies 12"},
                            {"20", "Daubechies 20"}}});
        offerComponents(*scene.setup, settings, false, options);
        if (const int patches = scene.setup->matrix().domainOf(0)->patchCount(); patches > 1) {
            Option patch{"patch", {}, true, std::to_string(patchOf(*scene.setup, settings) + 1)};
            for (int k = 1; k <= patches; ++k) {
                patch.choices.push_back({std::to_string(k), QString("Patch %1").arg(k)});
            }
            options.push_back(patch);
        }
        return options;
    }

    [[nodiscard]] bool follows(Change change) const override { return change != Change::Stage; }

private:
    Deferred<Figure> m_figure{onReady()};
    QString m_subject;
    std::shared_ptr<SpectrumMemory> m_memory;
};

} // namespace

ViewPtr makeSpectrumView()
{
    return std::make_unique<SpectrumView>();
}

} // namespace solverscope
