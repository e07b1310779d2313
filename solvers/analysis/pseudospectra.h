#pragma once

#include "solvers/analysis/hessenberg.h"

namespace solverscope {

/// σ_min(z I − M), to about three digits. The ε-pseudospectrum is where that is below ε (Trefethen and
/// Embree, "Spectra and Pseudospectra", 2005). If the basis is incomplete it is an upper bound, which gives a
/// subset.
[[nodiscard]] double leastSingularValue(const Hessenberg& m, Complex z);

/// That on a lattice over a rectangle which is symmetric to the real axis. It is filled in from coarse to
/// fine.
class Pseudospectra {
public:
    /// With no value yet.
    Pseudospectra(const Hessenberg& m, double left, double right, double top);

    /// With half the distance between the known points.
    [[nodiscard]] Pseudospectra refined(const Hessenberg& m) const;
    [[nodiscard]] bool isFinished() const { return m_stride == 1; }

    /// log₁₀ σ_min, interpolated; NaN outside.
    [[nodiscard]] double decadesAt(Complex z) const;
    [[nodiscard]] double leastDecades() const;
    /// The known points, each with σ_min.
    [[nodiscard]] std::vector<std::pair<Complex, double>> points() const;

private:
    [[nodiscard]] Complex pointAt(Index i, Index j) const;

    Complex m_corner;
    Complex m_size;
    Index m_cells;
    Index m_stride;
    DenseMatrix m_decades;
};

/// Points round the boundary of the field of values {xᴴ M x : ‖x‖ = 1}, anticlockwise. An incomplete basis
/// gives a subset.
[[nodiscard]] std::vector<Complex> fieldOfValues(const Hessenberg& m);

} // namespace solverscope
