#pragma once

#include "workbench/documents/document.h"
#include "workbench/study/sweep.h"

namespace solverscope {

/// The values of a setting that a reader of web pages can choose among.
struct Slider {
    struct Notch {
        std::string label;
        Assignments changes;
    };

    /// Empty for one that is not over a single setting.
    std::string key;
    std::string label;
    std::vector<Notch> notches = {};
    /// The notch that changes nothing.
    std::size_t start = 0;
};

/// The setting of a document that holds its sliders: one or two words KEY=FROM:TO[:COUNT][:log] or KEY=A,B,C.
inline constexpr const char* sliderKey = "figure.slider";

/// The present value is always among the notches. Throws an `InputError` if a word is malformed or a value
/// not taken.
[[nodiscard]] std::vector<Slider> slidersOf(const Document& document);
/// What follows the key in a word that suits this setting; empty if it has neither numbers nor choices.
[[nodiscard]] std::string usualSliderValues(const Field& field);
/// The words for the samples of a sweep, thinned if there are many.
[[nodiscard]] std::string sliderWordsFor(const Sweep& sweep);

} // namespace solverscope
