#pragma once

#include "solvers/linalg/algebra.h"
#include "widgets/plot/figure.h"

// Points in the complex plane.
namespace solverscope {

inline constexpr Marker eigenvalueMarker{Marker::Shape::Dot, Ink::Blue, 4, 0.65};

/// With `complement`, 1 − λ: that turns eigenvalues of I − BA into those of BA, and back.
[[nodiscard]] QPolygonF pointsOf(const std::vector<Complex>& values, bool complement);
[[nodiscard]] Curve circle(double centre, double radius, const Stroke& stroke);
/// A square about the points, symmetric to the real axis as a real matrix's spectrum is.
[[nodiscard]] Window squareAround(const QPolygonF& points);

/// Larger dots where eigenvalues coincide to seven digits, and the counts of the most frequent.
[[nodiscard]] Layers multiplicityMarks(const QPolygonF& eigenvalues);

struct PointSet {
    QString name;
    Markers markers;
};

/// The point within ten pixels of the cursor, if there is one.
[[nodiscard]] std::optional<qsizetype> pointNear(const QPolygonF& points, const Viewport& viewport,
                                                 const QPointF& at);
[[nodiscard]] QString readOutNearest(const std::vector<PointSet>& sets, const Viewport& viewport,
                                     const QPointF& at);

/// Repeats the square `part` of a chart, enlarged, in its upper right corner, where it is read and clicked
/// like the rest. Does nothing if there is too little to gain.
void addInset(Chart& chart, const Window& part);

} // namespace solverscope
