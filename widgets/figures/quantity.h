#pragma once

#include "widgets/figures/field_figure.h"
#include "widgets/figures/scene.h"

// From the vectors of a run to fields that can be drawn.
namespace solverscope {

/// The quantity that can be shown when `wanted` is asked for: the residual stands in for an unknown error.
[[nodiscard]] std::string availableQuantity(const Setup& setup, const std::string& wanted);

/// In the place of a component: the deformed body, the flow, or else the magnitude at each node.
inline constexpr int allFields = -1;
/// Whether its fields together make a picture of their own: a body, or a flow.
[[nodiscard]] bool hasShape(const Operator& a);
/// That picture if there is one, and else the first component.
[[nodiscard]] int usualPartOf(const Operator& a);
/// From zero for a magnitude, and otherwise about zero.
[[nodiscard]] ColourScale scaleOfPart(int component, const QString& name, double largest);

/// One component of a vector of A's size, on its domain, without a colour scale.
[[nodiscard]] DomainField fieldOf(const Operator& a, const QString& name, const Vector& values,
                                  int component = 0);
/// A field of categories, from one for each unknown.
[[nodiscard]] DomainField categoriesOf(const Setup& setup, const QString& name,
                                       const std::vector<int>& categories);
/// The "error", "residual" or "solution" of the iterate x, for each unknown.
[[nodiscard]] Vector valuesOf(const Setup& setup, const std::string& quantity, const Vector& x);
[[nodiscard]] Vector errorOrResidual(const Setup& setup, const Vector& x);
/// The "error", "residual" or "solution" of the iterate x, or the "coefficient".
[[nodiscard]] DomainField quantityOf(const Setup& setup, const std::string& quantity, const Vector& x,
                                     int component = 0);

/// That component of the node nearest to a place that is given as shares of the picture's sides.
[[nodiscard]] Index unknownNear(const Setup& setup, const Point& shares, int component = 0);

} // namespace solverscope
