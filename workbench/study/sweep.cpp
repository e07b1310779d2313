#include "workbench/study/sweep.h"

#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"
#include "solvers/platform/text_input.h"
#include "workbench/study/measurer.h"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <numeric>
#include <utility>

namespace solverscope {
namespace {

struct NamedMeasure {
    const char* name;
    const char* formula;
    const char* title;
    bool isFactor = true;
};

constexpr std::array<NamedMeasure, 6> namedMeasures = {{{"radius", "spectral_radius", "spectral radius"},
                                                        {"rate", "rate", "measured rate"},
                                                        {"predicted", "predicted_factor", "predicted factor"},
                                                        {"smoothing", "smoothing_factor", "smoothing factor"},
                                                        {"work", "work_per_digit", "flops a digit", false},
                                                        {"iterations", "iterations", "iterations", false}}};

const NamedMeasure* measureNamed(const std::string& name)
{
    const auto* const found = std::ranges::find(namedMeasures, name, &NamedMeasure::name);
    return found == namedMeasures.end() ? nullptr : found;
}

bool isWhole(const Experiment& experiment, const std::string& key)
{
    return experiment.find(key)->parameter.type == Parameter::Type::Integer;
}

class SweepRunner : private Monitor {
public:
    explicit SweepRunner(const Sweep& sweep)
        : m_sweep(&sweep),
          m_formula(measureNamed(sweep.measure) != nullptr ? measureNamed(sweep.measure)->formula
                                                           : sweep.measure)
    {
        Measurer::check(m_formula, {}, sweep.experiment);
    }

    /// Also keeps the best point and the obstacles in `result`.
    double measure(const std::vector<double>& at, SweepResult& result)
    {
        const MonitorScope scope(*this);
        double value = NAN;
        try {
            Measurer measurer(m_sweep->experimentAt(at), m_lastSetup);
            value = measurer.evaluate(m_formula);
            m_obstacle = measurer.remark();
            m_standing = measurer.standing();
            m_lastSetup = measurer.existingSetup();
        } catch (const InputError& error) {
            m_obstacle = error.what();
        }
        if (!std::isfinite(value)) {
            noteObstacle(result);
            return NAN;
        }
        if (result.estimateReason.empty()) {
            result.estimateReason = m_standing.reason;
        }
        if (!result.best || value < result.best->value) {
            result.best = {at, value, lastWasEstimate()};
        }
        return value;
    }

    [[nodiscard]] bool lastWasEstimate() const { return !m_standing.isExact(); }
    [[nodiscard]] const std::string& lastObstacle() const { return m_obstacle; }

    /// Between the neighbours of the best sample.
    void refine(SweepResult& result)
    {
        const SweepAxis& axis = m_sweep->axes.front();
        const auto best = static_cast<double>(std::ranges::find(result.values, result.best.value().value) -
                                              result.values.begin());
        bool isRough = false;
        const auto valueAt = [&](double position) {
            const double value = measure({axis.at(position)}, result);
            isRough = isRough || (!std::isnan(value) && lastWasEstimate());
            return std::fmin(value, INFINITY);
        };
        double low = std::max(best - 1, 0.0);
        double high = std::min(best + 1, axis.count - 1.0);
        double inner = std::lerp(low, high, 1 / std::numbers::phi);
        double innerValue = valueAt(inner);
        for (int step = 0; step < 18; ++step) {
            // `inner` is nearer to `high`, whichever side that is on.
            const double other = low + high - inner;
            if (const double value = valueAt(other); value < innerValue) {
                high = std::exchange(inner, other);
                innerValue = value;
            } else {
                low = std::exchange(high, other);
            }
        }
        result.best.value().isRough = isRough;
    }

private:
    /// Verdicts are short, and several fit. A refusal is a sentence, and one is enough.
    void noteObstacle(SweepResult& result) const
    {
        constexpr std::size_t longest = 60;
        if (result.obstacle.empty()) {
            result.obstacle = m_obstacle;
        } else if (!holds(result.obstacle, m_obstacle) &&
                   result.obstacle.size() + m_obstacle.size() < longest) {
            result.obstacle += ", " + m_obstacle;
        }
    }

    // The sweep's own progress is shown, not that of each run.
    void activityBegan(std::string_view /*activity*/) override {}
    void progressed(double /*fraction*/) override {}

    const Sweep* m_sweep;
    std::string m_formula;
    SetupPtr m_lastSetup;
    Standing m_standing;
    std::string m_obstacle;
};

} // namespace

SweepAxis SweepAxis::parse(const Assignment& word, const Experiment& experiment)
{
    const std::string key = lowerCase(word.key);
    const Field* field = experiment.find(key);
    if (field == nullptr) {
        std::ignore = experiment.with(Assignments{word}); // Throws, with the nearest key.
    }
    if (field == nullptr || !std::holds_alternative<double>(field->value)) {
        throw InputError(key, "only a number can be swept");
    }
    std::string text = word.value;
    std::ranges::replace(text, ':', ' ');
    std::vector<std::string_view> parts;
    splitWords(text, parts);
    const bool isLogarithmic = std::erase(parts, "log") > 0;
    if (parts.size() < 2 || parts.size() > 3) {
        throw InputError(key, inQuotes(word.value) +
                                  " is no range; write FROM:TO, FROM:TO:COUNT or FROM:TO:COUNT:log");
    }
    SweepAxis axis{key, std::get<double>(field->parameter.parse(key, parts[0])),
                   std::get<double>(field->parameter.parse(key, parts[1])), 21, isLogarithmic};
    if (parts.size() == 3) {
        axis.count = static_cast<int>(
            std::get<double>(Parameter::integer("", "", 0, {2, 1000}, "").parse(key + ", count", parts[2])));
    }
    if (axis.from >= axis.to || (isLogarithmic && axis.from <= 0)) {
        throw InputError(key, "the range must ascend, and be positive if it is logarithmic");
    }
    if (isWhole(experiment, key)) {
        axis.count = static_cast<int>(std::min<double>(axis.count, axis.to - axis.from + 1));
    }
    return axis;
}

SweepAxis SweepAxis::usualFor(const Field& field)
{
    const auto [lowest, highest] = field.parameter.range;
    const double value = std::get<double>(field.value);
    if (field.parameter.type == Parameter::Type::Integer) {
        const double from = std::max(lowest, std::floor(value / 4));
        const double to = std::min(highest, std::max(value, from + 6));
        return {field.key, from, to, static_cast<int>(std::min(21.0, to - from + 1))};
    }
    if (field.key.ends_with("omega")) {
        return {field.key, 0.1, 2, 20};
    }
    if (value > 0 && (highest >= 1e6 || field.key.ends_with("tolerance"))) {
        return {field.key, std::max(lowest, value / 100), std::min(highest, value * 100), 17, true};
    }
    return {field.key, std::max(lowest, 0.0), std::min(highest, highest > 100 ? 180.0 : highest), 21};
}

double SweepAxis::at(double position) const
{
    const double t = position / (count - 1);
    const double value =
        isLogarithmic ? std::exp(std::lerp(std::log(from), std::log(to), t)) : std::lerp(from, to, t);
    // Through twelve digits, so that the steps are round numbers.
    return std::clamp(parseNumber(fmt::format("{:.12g}", value)).value_or(value), from, to);
}

std::string SweepAxis::rangeText() const
{
    return fmt::format("{}:{}:{}{}", formatExact(from), formatExact(to), count, isLogarithmic ? ":log" : "");
}

std::vector<double> Sweep::valuesAt(std::size_t index) const
{
    std::vector<double> values;
    for (const SweepAxis& axis : axes) {
        const double value = axis.at(static_cast<double>(index % axis.count));
        values.push_back(isWhole(experiment, axis.key) ? std::round(value) : value);
        index /= axis.count;
    }
    return values;
}

Experiment Sweep::experimentAt(const std::vector<double>& values) const
{
    Assignments settings;
    for (std::size_t d = 0; d < axes.size(); ++d) {
        settings.push_back(
            {axes[d].key, formatExact(isWhole(experiment, axes[d].key) ? std::round(values[d]) : values[d])});
    }
    return experiment.with(settings);
}

std::string Sweep::measureTitle() const
{
    const bool isOfMethod =
        measuresFactor() && measure != "rate" && experiment.settings().text("krylov") != "none";
    return (measureNamed(measure) != nullptr ? measureNamed(measure)->title : measure) +
           (isOfMethod ? " of B alone" : "");
}

bool Sweep::measuresFactor() const
{
    return std::ranges::any_of(namedMeasures, [&](const NamedMeasure& named) {
        return named.isFactor && (measure == named.name || measure == named.formula);
    });
}

std::vector<std::string> sweepMeasures()
{
    std::vector<std::string> names;
    std::ranges::transform(namedMeasures, std::back_inserter(names), &NamedMeasure::name);
    return names;
}

SweepResult runSweep(const Sweep& sweep, const std::function<void(const SweepResult&)>& onProgress)
{
    if (sweep.axes.empty() || sweep.axes.size() > 2 ||
        (sweep.axes.size() == 2 && sweep.axes[0].key == sweep.axes[1].key)) {
        throw InputError(
            "a sweep takes one or two different settings with a range, such as method.omega=1:2:21");
    }
    const auto width = static_cast<unsigned>(sweep.axes[0].count);
    std::vector<unsigned> order(static_cast<std::size_t>(width) *
                                (sweep.axes.size() == 2 ? sweep.axes[1].count : 1));
    std::iota(order.begin(), order.end(), 0U);
    std::ranges::stable_sort(order, std::greater(), [width](unsigned index) {
        return std::countr_zero(index % width | index / width);
    });

    SweepRunner runner(sweep);
    SweepResult result{std::vector<std::optional<double>>(order.size())};
    result.isEstimate.resize(order.size());
    result.obstacles.resize(order.size());
    double done = 0;
    for (const unsigned index : order) {
        checkpoint(done++ / static_cast<double>(order.size()));
        result.values[index] = runner.measure(sweep.valuesAt(index), result);
        result.isEstimate[index] = !std::isnan(*result.values[index]) && runner.lastWasEstimate();
        result.obstacles[index] = std::isnan(*result.values[index]) ? runner.lastObstacle() : "";
        if (onProgress) {
            onProgress(result);
        }
    }
    if (result.best && sweep.axes.size() == 1 && !isWhole(sweep.experiment, sweep.axes[0].key)) {
        runner.refine(result);
    }
    return result;
}

Table tableOf(const Sweep& sweep, const SweepResult& result)
{
    Table table;
    for (const SweepAxis& axis : sweep.axes) {
        table.push_back({axis.key});
    }
    table.push_back({sweep.measure});
    Column estimates{"estimate"};
    for (std::size_t index = 0; index < result.values.size(); ++index) {
        if (!result.values[index]) {
            continue; // It has not been run, which is no failure.
        }
        estimates.numbers.push_back(result.isEstimate[index] ? 1 : 0);
        for (std::size_t d = 0; d < sweep.axes.size(); ++d) {
            table[d].numbers.push_back(sweep.valuesAt(index)[d]);
        }
        table.back().numbers.push_back(result.values[index].value_or(NAN));
    }
    if (!result.estimateReason.empty()) {
        table.push_back(estimates);
    }
    return table;
}

} // namespace solverscope
