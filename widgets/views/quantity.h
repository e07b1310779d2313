#pragma once

#include "widgets/views/field_figure.h"
#include "widgets/views/view.h"

// From the vectors of a run to fields that can be drawn.
namespace solverscope {

/// The quantity that can be shown when `wanted` is asked for: the residual stands in for an unknown error.
[[nodiscard]] std::string availableQuantity(const Setup& setup, const std::string& wanted);

/// One component of a vector of the problem's size, on the problem's grid, without a colour scale.
[[nodiscard]] GridField fieldOf(const Setup& setup, const QString& name, Vector values, int component = 0);
/// A field of categories, from one for each unknown.
[[nodiscard]] GridField categoriesOf(const Setup& setup, const QString& name,
                                     const std::vector<int>& categories);
/// The "error", "residual" or "solution" of the iterate x, or the "coefficient".
[[nodiscard]] GridField quantityOf(const Setup& setup, const std::string& quantity, const Vector& x,
                                   int component = 0);

/// The unknown nearest to a place that is given as shares of the picture's sides.
[[nodiscard]] Index unknownNear(const Setup& setup, const Point& shares);

[[nodiscard]] Parameter componentParameter();
/// Counted from 0, and 0 for a scalar problem.
[[nodiscard]] int componentOf(const Setup& setup, const Settings& settings);
/// Adds the choice of component if the problem has several.
void offerComponents(const Setup& setup, std::vector<Option>& options);

[[nodiscard]] bool hasSpectrum(const Setup& setup);
/// What is transformed: a component on the problem's grid, or the spline coefficients of one patch.
[[nodiscard]] GridField spectralFieldOf(const Setup& setup, const Settings& settings, const Vector& values);
/// The coefficients of one patch of a spline problem.
[[nodiscard]] GridField patchFieldOf(const Setup& setup, int index, const Vector& values);
/// Counted from 0, and 0 for a problem without splines.
[[nodiscard]] int patchOf(const Setup& setup, const Settings& settings);

} // namespace solverscope
