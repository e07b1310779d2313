#include "workbench/study/slider.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <algorithm>
#include <fmt/format.h>

namespace solverscope {
namespace {

constexpr int usualNotches = 9;
constexpr std::size_t mostSliderRuns = 121;

std::vector<std::string> sliderValuesIn(const Assignment& word, const Experiment& experiment)
{
    std::vector<std::string> values;
    if (holds(word.value, ":")) {
        Sweep sweep{experiment, {SweepAxis::parse(word, experiment)}};
        SweepAxis& axis = sweep.axes.front();
        const bool hasCount = std::ranges::count(word.value, ':') > (axis.isLogarithmic ? 2 : 1);
        axis.count = hasCount ? axis.count : std::min(axis.count, usualNotches);
        std::generate_n(std::back_inserter(values), axis.count,
                        [&] { return formatExact(sweep.valuesAt(values.size()).front()); });
        return values;
    }
    for (std::size_t from = 0; from <= word.value.size(); from += values.back().size() + 1) {
        values.push_back(word.value.substr(from, word.value.find(',', from) - from));
    }
    return values;
}

Slider sliderIn(const Assignment& word, const Experiment& experiment)
{
    const std::string key = lowerCase(word.key);
    const Field* field = experiment.find(key);
    if (field == nullptr || usualSliderValues(*field).empty()) {
        std::ignore = experiment.with(Assignments{word}); // Throws for an unknown key, with the nearest.
        throw InputError(key, "only a number or a choice can slide");
    }
    std::vector<Value> values;
    for (const std::string& text : sliderValuesIn(word, experiment)) {
        if (const Value value = field->parameter.parse(key, trimmed(text));
            std::ranges::count(values, value) == 0) {
            values.push_back(value);
        }
    }
    if (std::ranges::count(values, field->value) == 0) {
        values.insert(values.begin(), field->value);
    }
    if (std::holds_alternative<double>(field->value)) {
        std::ranges::sort(values);
    }
    Slider slider{key, field->parameter.label};
    for (const Value& value : values) {
        slider.start = value == field->value ? slider.notches.size() : slider.start;
        const double* number = std::get_if<double>(&value);
        slider.notches.push_back(
            {number != nullptr ? formatNumber(*number, 5) : toText(value), {{key, toText(value)}}});
    }
    return slider;
}

} // namespace

std::vector<Slider> slidersOf(const Document& document)
try {
    std::vector<Slider> sliders;
    std::size_t runs = 1;
    for (const Assignment& word :
         parseAssignments(document.views.contains(sliderKey) ? document.views.at(sliderKey) : "")) {
        runs *= sliders.emplace_back(sliderIn(word, document.experiment)).notches.size();
        if (sliders.size() > 2 || runs > mostSliderRuns ||
            std::ranges::count(sliders, sliders.back().key, &Slider::key) > 1) {
            throw InputError(
                fmt::format("give one or two different settings, with at most {} combinations of values",
                            mostSliderRuns));
        }
    }
    return sliders;
} catch (const InputError& error) {
    throw InputError(sliderKey, error.what());
}

std::string usualSliderValues(const Field& field)
{
    if (std::holds_alternative<double>(field.value)) {
        SweepAxis axis = SweepAxis::usualFor(field);
        axis.count = std::min(axis.count, field.key.ends_with("omega") ? axis.count : usualNotches);
        return axis.rangeText();
    }
    if (field.parameter.type == Parameter::Type::Flag) {
        return "false,true";
    }
    return field.parameter.type == Parameter::Type::Path ? "" : joined(field.parameter.choices, ",");
}

std::string sliderWordsFor(const Sweep& sweep)
{
    const int most = sweep.axes.size() == 1 ? 21 : 6;
    Assignments words;
    for (const SweepAxis& axis : sweep.axes) {
        const Sweep alone{sweep.experiment, {axis}};
        const int count = std::min(axis.count, most);
        std::vector<std::string> values(count);
        for (int k = 0; k < count; ++k) {
            values[k] = formatExact(alone.valuesAt(k * (axis.count - 1) / std::max(count - 1, 1)).front());
        }
        words.push_back({axis.key, joined(values, ",")});
    }
    return toWords(words);
}

} // namespace solverscope
