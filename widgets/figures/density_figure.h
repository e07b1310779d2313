#pragma once

#include "solvers/analysis/residual_polynomial.h"
#include "solvers/analysis/whole_spectrum.h"
#include "widgets/plot/figure.h"

namespace solverscope {

/// Turns a chart whose points lie on the real axis into one along that axis. Above it stand the eigenvalues
/// in each of up to 48 bins, and under it hangs |p|, both in decades. Either may be null. With `showsBA` the
/// axis is that of BA, and else of I − BA. Each pinned run gets a row of its own at the top, for its real
/// parts.
void layAlongRealAxis(Figure& figure, const WholeSpectrum* whole, const ResidualPolynomial* polynomial,
                      const std::vector<Markers>& pinned, bool showsBA);

/// The masses of a sampled spectrum, as dots whose size tells how many eigenvalues each stands for.
[[nodiscard]] Layers sampleMarks(const WholeSpectrum& whole, bool showsBA);
inline constexpr Marker sampleMarker{Marker::Shape::Dot, Ink::Sky, 4, 0.4};

/// "λ from 0.0048 to 2 · κ = 414", for the eigenvalues of BA; empty unless they are real.
[[nodiscard]] QString describeExtremes(const WholeSpectrum* whole);

} // namespace solverscope
