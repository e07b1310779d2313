#pragma once

#include "widgets/views/view.h"

// The catalogue of views.
namespace solverscope {

using ViewPtr = std::unique_ptr<View>;

[[nodiscard]] ViewPtr makeErrorView();
[[nodiscard]] ViewPtr makeSpectrumView();
[[nodiscard]] ViewPtr makeEigenvalueView();
[[nodiscard]] ViewPtr makeSparsityView();
[[nodiscard]] ViewPtr makeConvergenceView();
[[nodiscard]] ViewPtr makeCycleView();
[[nodiscard]] ViewPtr makeBlameView();
[[nodiscard]] ViewPtr makeEliminationView();
[[nodiscard]] ViewPtr makeCompareView();

/// In the order of the board.
[[nodiscard]] std::vector<ViewPtr> makeViews();
[[nodiscard]] std::vector<std::string> viewNames();
/// The views that the board opens with. The others appear when they are asked for.
[[nodiscard]] std::vector<std::string> standardViewNames();
/// `name` must be one of `viewNames()`.
[[nodiscard]] ViewPtr makeView(const std::string& name);

/// From "error,spectrum". Throws an `InputError` for `key` if one is unknown.
[[nodiscard]] std::vector<std::string> parseViewNames(const std::string& key, const std::string& list);

/// Throws an `InputError` for a view or a key that does not exist, or a value that is not taken.
void checkViews(const Document& document);

} // namespace solverscope
