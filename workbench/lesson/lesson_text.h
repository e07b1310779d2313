#pragma once

#include <string>
#include <string_view>
#include <vector>

// The text of a lesson: paragraphs, **bold**, formulas in a small part of TeX between $ or $$, and claims.
// Nothing else has a meaning, so a text can neither run nor load anything.
namespace solverscope {

/// `[[0.995 @ spectral_radius @ problem.n=63]]` shows its first part, and says how to check it.
struct Claim {
    /// A number, which the measure must round to; or words, for which it must be true.
    std::string text;
    /// A formula in the quantities of a run; see `Measurer`.
    std::string measure;
    /// Changes to the step's experiment, as KEY=VALUE words.
    std::string settings = {};
};

[[nodiscard]] std::vector<Claim> claimsIn(std::string_view text);
/// Those in its formulas that are shown as they were typed.
[[nodiscard]] std::vector<std::string> unknownCommandsIn(std::string_view text);

/// For Qt, with no elements but p, b, i, sub and sup. Word joiners hold each formula together.
[[nodiscard]] std::string lessonHtml(std::string_view text);
/// For a browser, with the formulas in MathML.
[[nodiscard]] std::string lessonWebHtml(std::string_view text);
/// The text without markup, for a terminal.
[[nodiscard]] std::string lessonPlainText(std::string_view text);

} // namespace solverscope
