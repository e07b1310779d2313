#pragma once

#include "solvers/analysis/residual_polynomial.h"
#include "widgets/figures/scene.h"
#include "widgets/plot/figure.h"

// The parts of a picture of eigenvalues: those of E = I − B A or, with `showsBA`, those of B A.
namespace solverscope {

/// The points of the view, with all that can be read or clicked, and without a frame.
struct EigenvaluePoints {
    Figure figure;
    /// Those that the frame should hold.
    QPolygonF framed;
    /// The eigenvalues of the pinned runs, which the figure's legend has but its chart does not yet.
    std::vector<Markers> pinned;
    /// The first so many layers belong under those.
    std::ptrdiff_t beneathPins = 0;
};

[[nodiscard]] EigenvaluePoints eigenvaluePoints(const Scene& scene, const std::vector<Complex>& ritzValues,
                                                bool showsBA);
[[nodiscard]] QString eigenvalueCaption(const Scene& scene, bool showsBA, bool isDensity);
void addCirclesAndSample(const Scene& scene, bool showsBA, Figure& figure);
void shadeByPolynomial(const ResidualPolynomial& polynomial, bool showsBA, Figure& figure);

/// Null while it is not known.
[[nodiscard]] const WholeSpectrum* wholeSpectrumIn(const Scene& scene);

/// Of a large matrix, the Ritz values of a random vector.
[[nodiscard]] std::vector<Complex> eigenvaluesOfMatrix(const Operator& a);
/// `reason` says why those stand in for the iteration's.
[[nodiscard]] Figure figureOfMatrixEigenvalues(const std::vector<Complex>& values, Index size,
                                               const std::string& reason);

} // namespace solverscope
