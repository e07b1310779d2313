#include "solvers/analysis/whole_spectrum.h"
#include "widgets/figures/comparison.h"
#include "widgets/figures/run_wording.h"
#include "widgets/figures/wording.h"
#include "widgets/views/view_catalogue.h"

#include <QLineF>

#include <algorithm>
#include <cmath>
#include <ranges>

namespace solverscope {
namespace {

struct Norm {
    const char* name;
    const char* column;
    double Measurement::* value;
    Stroke stroke;
};

constexpr std::array<Norm, 5> norms = {{
    {"residual", "residual", &Measurement::residual, {Ink::Blue, 1.8}},
    {"error", "error", &Measurement::error, {Ink::Orange, 1.5}},
    {"preconditioned",
     "preconditioned_residual",
     &Measurement::preconditionedResidual,
     {Ink::Purple, 1.5, Qt::DotLine}},
    {"on scaled rows", "scaled_residual", &Measurement::scaledResidual, {Ink::Purple, 1.8}},
    {"as reported", "reported_residual", &Measurement::reportedResidual, {Ink::Purple, 1.5, Qt::DotLine}},
}};

constexpr Stroke slopeStroke{Ink::Green, 1.3, Qt::DashLine};

std::vector<Norm> normsIn(const History& history)
{
    std::vector<Norm> present;
    std::ranges::copy_if(norms, std::back_inserter(present), [&](const Norm& norm) {
        return &norm == norms.data() || !std::isnan(history.steps.front().*norm.value);
    });
    return present;
}

/// The true and the scaled residual are relative to what the tolerance is, and the others to their first
/// value.
double decadesOf(const History& history, const Norm& norm, int step)
{
    const double reference =
        norm.value == &Measurement::residual ? history.reference : history.steps.front().*norm.value;
    const double value = history.steps[step].*norm.value;
    if (norm.value == &Measurement::scaledResidual && value > 0) {
        return std::log10(history.relativeResidual(step));
    }
    constexpr double standsForZero = -17;
    return value == 0 ? standsForZero : std::log10(value / (reference > 0 ? reference : 1));
}

/// What the steps are drawn against.
struct Abscissa {
    Axis axis;
    std::function<double(int)> at;
};

/// A guest's work and time are not known.
std::string abscissaFor(const Scene& scene, const Settings& settings)
{
    const auto isCounted = [](const PinnedRunPtr& pin) { return !pin || pin->history.countsWork; };
    return scene.history->countsWork && std::ranges::all_of(scene.pins, isCounted) ? settings.text("against")
                                                                                   : "iterations";
}

Abscissa abscissaOf(const std::shared_ptr<const History>& history, double setupSeconds,
                    const std::string& against)
{
    if (against == "work") {
        return {{"flops for each unknown"}, [history](int step) { return history->work(step); }};
    }
    if (against == "time") {
        return {{"milliseconds"}, [history, setupSeconds](int step) {
                    return 1000 * (setupSeconds + history->steps[step].seconds);
                }};
    }
    return {{"iteration", {}, Axis::Scale::Whole}, [](int step) { return step; }};
}

QPolygonF historyPoints(const History& history, const Abscissa& abscissa, const Norm& norm, int first,
                        int last)
{
    const int stride = (last - first) / 20'000 + 1;
    QPolygonF points;
    for (int step = first; step < last; step += stride) {
        // A trace has the error of some steps only.
        if (!std::isnan(history.steps[step].*norm.value)) {
            points << QPointF(abscissa.at(step), decadesOf(history, norm, step));
        }
    }
    return points << QPointF(abscissa.at(last), decadesOf(history, norm, last));
}

int stepNearest(const History& history, const Abscissa& abscissa, double position)
{
    const auto steps = std::views::iota(0, history.iterations());
    return static_cast<int>(
        std::ranges::partition_point(
            steps, [&](int k) { return abscissa.at(k) + abscissa.at(k + 1) < 2 * position; }) -
        steps.begin());
}

/// As the axis has it, and then as it is.
QString readOutStep(const History& history, const Abscissa& abscissa, double position)
{
    const int step = stepNearest(history, abscissa, position);
    QStringList lines = {stepText(step)};
    for (const Norm& norm : normsIn(history)) {
        const double value = history.steps[step].*norm.value;
        lines << QString("%1 %2 (norm %3)")
                     .arg(norm.name,
                          numberText(value == 0 ? 0 : std::pow(10, decadesOf(history, norm, step))),
                          numberText(value));
    }
    if (step > 0) {
        lines << "factor " +
                     qt(formatFactor(history.steps[step].residual / history.steps[step - 1].residual));
    }
    if (history.countsWork) {
        lines << numberText(history.work(step)) + " flops for each unknown";
    }
    return lines.join('\n');
}

/// Of the run whose residual passes nearest to the cursor.
auto readOutAmong(const Scene& scene, const Comparison& comparison, const std::string& against)
{
    struct Candidate {
        QString name;
        std::shared_ptr<const History> history;
        Abscissa abscissa;
    };
    std::vector<Candidate> runs = {
        {comparison.ownName, scene.history, abscissaOf(scene.history, scene.setup->seconds, against)}};
    for (const auto& [name, stroke, run] : comparison.rivals) {
        const std::shared_ptr<const History> history(run, &run->history);
        runs.push_back({name, history, abscissaOf(history, run->setupSeconds, against)});
    }
    return [runs](const Viewport& viewport, const QPointF& at) {
        const Candidate& nearest = *std::ranges::min_element(runs, {}, [&](const Candidate& run) {
            const int step = stepNearest(*run.history, run.abscissa, at.x());
            const QPointF point(run.abscissa.at(step), decadesOf(*run.history, norms[0], step));
            return QLineF(viewport.toDevice(point), viewport.toDevice(at)).length();
        });
        return (runs.size() > 1 ? nearest.name + "\n" : "") +
               readOutStep(*nearest.history, nearest.abscissa, at.x());
    };
}

/// Whole decades that hold the tolerance and every curve.
Range decadesAround(const Layers& layers, double tolerance)
{
    Range range{tolerance > 0 ? std::clamp(std::log10(tolerance), -17.0, 0.0) : 0, 0};
    for (const Layer& layer : layers) {
        if (const auto* curve = std::get_if<Curve>(&layer)) {
            for (const QPointF& point : curve->points) {
                range = std::isfinite(point.y())
                            ? Range{std::min(range.low, point.y()), std::max(range.high, point.y())}
                            : range;
            }
        }
    }
    return {std::floor(range.low - 0.3), range.high + 0.04 * range.span() + 0.1};
}

/// The first place from the left where no curve crosses a word that stands on that height.
double freePlaceAlong(const Chart& chart, double height)
{
    for (const double share : {0.0, 0.25, 0.5, 0.7}) {
        const QRectF word(chart.x.range.at(share), height, 0.27 * chart.x.range.span(),
                          0.09 * chart.y.range.span());
        const auto crosses = [&](const Layer& layer) {
            const auto* curve = std::get_if<Curve>(&layer);
            return curve != nullptr &&
                   std::ranges::adjacent_find(curve->points, [&](const QPointF& from, const QPointF& to) {
                       return QRectF(from, to).normalized().intersects(word);
                   }) != curve->points.end();
        };
        if (std::ranges::none_of(chart.layers, crosses)) {
            return word.left();
        }
    }
    return 0;
}

/// With stop.relative=none, a residual is drawn as it is.
void nameAbsoluteResiduals(const Scene& scene, const Comparison& comparison, Axis& axis)
{
    const auto isAbsolute = [](const Experiment& one) {
        return one.settings().text("stop.relative") == "none";
    };
    const auto count = std::ranges::count_if(comparison.rivals,
                                             [&](const Comparison::Rival& rival) {
                                                 return isAbsolute(rival.run->experiment);
                                             }) +
                       (isAbsolute(scene.setup->experiment) ? 1 : 0);
    if (count > 0) {
        axis.title = comparison.rivals.empty()               ? "residual; others relative"
                     : count > std::ssize(comparison.rivals) ? "residual"
                                                             : "residual, relative or not";
    }
}

/// Each field's part of the residual, relative to the same reference as the whole.
void addFieldResiduals(const Scene& scene, const Abscissa& abscissa, Chart& chart, Figure& figure)
{
    const History& history = *scene.history;
    const int now = scene.snapshot->iteration;
    constexpr std::array inks = {Ink::Sky, Ink::Purple, Ink::Yellow};
    constexpr std::array styles = {Qt::DashLine, Qt::DotLine, Qt::DashDotDotLine};
    for (std::size_t field = 0; field < history.steps.front().fieldResiduals.size(); ++field) {
        Curve curve{
            {},
            {inks.at(field % inks.size()), 1.1, styles.at((field + field / inks.size()) % styles.size())}};
        for (int step = 0; step <= now; step += now / 20'000 + 1) {
            // A field that the method solves exactly must not stretch the axis.
            const double share = history.steps[step].fieldResiduals[field] / history.reference;
            if (std::isnan(share)) {
                continue;
            }
            const bool isVisible =
                history.steps[step].fieldResiduals[field] > 1e-6 * history.steps[step].residual;
            curve.points << QPointF(abscissa.at(step),
                                    isVisible ? std::log10(share) : std::numeric_limits<double>::quiet_NaN());
        }
        chart.layers.insert(chart.layers.begin(), curve);
        figure.legend.push_back({"in " + qt(scene.setup->matrix().fields()[field]), curve.stroke});
    }
}

/// After k steps of CG, the error's energy norm is at most 2 ((√κ − 1) / (√κ + 1))ᵏ of the first. False if
/// that does not apply.
bool addBoundOfCg(const Scene& scene, const Abscissa& abscissa, Chart& chart, Figure& figure)
{
    const WholeSpectrum* whole = scene.eigenvalues ? scene.eigenvalues->whole.get() : nullptr;
    const History& history = *scene.history;
    if (whole == nullptr || scene.setup->experiment.settings().text("krylov") != "cg" ||
        !(whole->conditionNumber() > 1) || history.iterations() == 0 ||
        std::ranges::count(history.findings, "indefinite", &Finding::kind) > 0) {
        return false;
    }
    if (constexpr Norm energy{"error in energy", "", &Measurement::errorInEnergy, {Ink::Green, 1.5}};
        !std::isnan(history.steps.front().errorInEnergy)) {
        chart.layers.emplace_back(
            Curve{historyPoints(history, abscissa, energy, 0, scene.snapshot->iteration), energy.stroke});
        chart.layers.emplace_back(
            Curve{historyPoints(history, abscissa, energy, scene.snapshot->iteration, history.iterations()),
                  {energy.stroke.ink, 0.5}});
        figure.legend.push_back({energy.name, energy.stroke});
    }
    const double root = std::sqrt(whole->conditionNumber());
    const double slope = std::log10((root - 1) / (root + 1));
    const int last = history.iterations();
    const double steps = last * (chart.x.range.high - abscissa.at(0)) / (abscissa.at(last) - abscissa.at(0));
    // Steps take unlike times.
    QPolygonF bound;
    for (int step = 0; step <= last; step += last / 2000 + 1) {
        bound << QPointF(abscissa.at(step), std::log10(2) + step * slope);
    }
    chart.layers.emplace_back(
        Curve{bound << QPointF(chart.x.range.high, std::log10(2) + steps * slope), slopeStroke});
    figure.legend.push_back(
        {"CG's bound, κ" + QString(whole->standing.relation()) + numberText(whole->conditionNumber()),
         slopeStroke});
    return true;
}

void addRivals(const Comparison& comparison, const std::string& against, Chart& chart, Figure& figure)
{
    for (const auto& [name, stroke, run] : comparison.rivals) {
        const QPolygonF points =
            historyPoints(run->history, abscissaOf({run, &run->history}, run->setupSeconds, against),
                          norms[0], 0, run->history.iterations());
        chart.layers.insert(chart.layers.begin(), Curve{points, stroke});
        chart.x.range.high = std::max(chart.x.range.high, 1.02 * points.back().x());
        chart.y.title = "relative residual";
        figure.legend.push_back({name, stroke});
    }
}

class ConvergenceView : public View {
public:
    ConvergenceView()
        : View({"convergence",
                "Convergence",
                "The norms of residual and error, with the slope that the spectral radius predicts.",
                {Parameter::choice(
                    "against", "Against", {"iterations", "work", "time"},
                    "Steps, counted flops or measured time; the last two include the set-up.")}})
    {
    }

    [[nodiscard]] Figure figure(const Scene& scene, const Settings& settings) override
    {
        const History& history = *scene.history;
        const int now = scene.snapshot->iteration;
        const int last = history.iterations();
        const std::string against = abscissaFor(scene, settings);
        const bool countsSteps = against == "iterations";
        const double cost = history.workPerDigit(now);
        Figure figure{.caption =
                          dotted({stepText(now), countsSteps ? rateText(scene) : "",
                                  std::isnan(cost) || countsSteps ? "" : numberText(cost) + " flops a digit",
                                  scene.isAtEnd() ? history.verdict() : ""})};
        const Abscissa abscissa = abscissaOf(scene.history, scene.setup->seconds, against);
        const double reached = abscissa.at(last);
        const double ahead =
            last == 0 || last >= 10 ? reached : std::lerp(abscissa.at(0), reached, 10.0 / last);
        Chart chart{.x = abscissa.axis, .y = {"relative norm", {}, Axis::Scale::Decades}, .hasGrid = true};
        chart.x.range = {0, 1.02 * (history.status == Status::Running || reached == 0
                                        ? roundedUp(ahead > 0 ? ahead : 10)
                                        : reached)};
        const Comparison comparison = comparisonOf(scene);
        for (const Norm& norm : comparison.rivals.empty() ? normsIn(history) : std::vector{norms[0]}) {
            const QPolygonF points = historyPoints(history, abscissa, norm, 0, now);
            chart.layers.emplace_back(
                Curve{historyPoints(history, abscissa, norm, now, last), {norm.stroke.ink, 0.5}});
            chart.layers.emplace_back(Curve{points, norm.stroke});
            chart.layers.emplace_back(Markers{last <= 40 ? points : QPolygonF({points.back()}),
                                              {Marker::Shape::Dot, norm.stroke.ink, 5}});
            figure.legend.push_back(
                {comparison.rivals.empty() ? norm.name : comparison.ownName, norm.stroke});
            if (comparison.rivals.empty() && norm.value == &Measurement::residual) {
                addFieldResiduals(scene, abscissa, chart, figure);
            }
        }
        addRivals(comparison, against, chart, figure);
        nameAbsoluteResiduals(scene, comparison, chart.y);
        const double tolerance = scene.setup->experiment.settings().number("stop.tolerance");
        chart.y.range = decadesAround(chart.layers, tolerance);
        chart.layers.insert(
            chart.layers.begin(),
            {Curve{segment({0, std::log10(tolerance)}, {chart.x.range.high, std::log10(tolerance)}),
                   {Ink::Muted, 1, Qt::DotLine}},
             Label{{freePlaceAlong(chart, std::log10(tolerance)), std::log10(tolerance)},
                   "tolerance",
                   Ink::Muted,
                   Qt::AlignRight | Qt::AlignTop}});
        if (comparison.rivals.empty() && !addBoundOfCg(scene, abscissa, chart, figure) &&
            (countsSteps || (last > 0 && !scene.setup->usesKrylov()))) {
            addPredictedSlope(scene, abscissa, chart, figure);
        }
        chart.readOut = readOutAmong(scene, comparison, against);
        if (scene.setup->failure) {
            figure.facts.emplace_back("No step", qt(scene.setup->failure->message));
        }
        figure.charts = {chart};
        return figure;
    }

    [[nodiscard]] Table table(const Scene& scene, const Settings& /*settings*/) const override
    {
        const History& history = *scene.history;
        Table table = {{"iteration"}};
        Column work{"work"};
        Column seconds{"seconds"};
        for (int step = 0; step <= history.iterations(); ++step) {
            table[0].numbers.push_back(step);
            work.numbers.push_back(history.work(step));
            seconds.numbers.push_back(scene.setup->seconds + history.steps[step].seconds);
        }
        for (const Norm& norm : normsIn(history)) {
            std::ranges::transform(history.steps,
                                   std::back_inserter(table.emplace_back(Column{norm.column}).numbers),
                                   norm.value);
        }
        table.insert(table.end(), {work, seconds});
        for (std::size_t field = 0; field < history.steps.front().fieldResiduals.size(); ++field) {
            std::ranges::transform(
                history.steps,
                std::back_inserter(
                    table.emplace_back(Column{"residual_" + scene.setup->matrix().fields()[field]}).numbers),
                [&](const Measurement& step) { return step.fieldResiduals[field]; });
        }
        if (!std::isnan(history.steps.front().errorInEnergy)) {
            std::ranges::transform(history.steps,
                                   std::back_inserter(table.emplace_back(Column{"error_in_energy"}).numbers),
                                   &Measurement::errorInEnergy);
        }
        return table;
    }

    [[nodiscard]] std::vector<Option> options(const Scene& scene, const Settings& /*settings*/) const override
    {
        if (!scene.history->countsWork) {
            return {};
        }
        return {{"against", {{"iterations", "Iterations"}, {"work", "Work"}, {"time", "Time"}}, true}};
    }

    [[nodiscard]] bool follows(Change change) const override { return change != Change::Stage; }

private:
    /// Through the present residual, where the prediction should hold best. Under a Krylov method it starts
    /// from the first residual and shows what the method would do alone.
    static void addPredictedSlope(const Scene& scene, const Abscissa& abscissa, Chart& chart, Figure& figure)
    {
        const double radius =
            scene.eigenvalues && scene.eigenvalues->variant.empty() ? scene.eigenvalues->radius : NAN;
        const bool isKrylov = scene.setup->usesKrylov();
        if (!(radius > 1e-12) || (isKrylov && radius >= 1)) {
            return;
        }
        const int anchor = isKrylov ? 0 : scene.snapshot->iteration;
        const int last = scene.history->iterations();
        const double stepWidth = last == 0 ? 1 : (abscissa.at(last) - abscissa.at(0)) / last;
        const auto pointAt = [&](double x) {
            return QPointF(x, decadesOf(*scene.history, norms[0], anchor) +
                                  (x - abscissa.at(anchor)) / stepWidth * std::log10(radius));
        };
        chart.layers.emplace_back(
            Curve{segment(pointAt(abscissa.at(0)), pointAt(chart.x.range.high)), slopeStroke});
        figure.legend.push_back({(isKrylov ? "B alone, ρ" : "slope ρ") +
                                     QString(scene.eigenvalues->standing.relation()) +
                                     qt(formatFactor(radius)),
                                 slopeStroke});
    }
};

} // namespace

ViewPtr makeConvergenceView()
{
    return std::make_unique<ConvergenceView>();
}

} // namespace solverscope
