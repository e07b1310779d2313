#pragma once

#include "solvers/linalg/grid.h"

namespace solverscope {

/// A number for each frequency θ = (θ₁, θ₂, θ₃) of a tensor-product basis, with θ₁ running fastest.
struct FrequencyMap {
    int dim = 1;
    /// In radians a mesh width, evenly spaced and ascending; a direction that the grid lacks has only 0.
    std::array<std::vector<double>, 3> theta = {};
    Vector values = {};
    /// "sine", "cosine", "quarter-wave", a product of those, or "Fourier"
    std::string basis = {};

    [[nodiscard]] int size(int axis) const { return static_cast<int>(theta[axis].size()); }
    [[nodiscard]] Point frequency(Index index) const;
};

struct Spectrum {
    /// A basis wave of height 1 has amplitude 1; a real wave in the Fourier basis has two peaks of ½.
    FrequencyMap amplitudes;
    /// The part of the field's squared norm at frequencies that the next coarser grid cannot represent.
    double highShare = 0;
};

/// Whether some |θ_d| ≥ π/2.
[[nodiscard]] bool isHighFrequency(const Point& theta);

/// In the basis that fits the boundary: sines for Dirichlet, cosines for Neumann, odd quarter waves for one
/// of each, Fourier for periodic.
[[nodiscard]] Spectrum fittedSpectrum(const Grid& grid, const Vector& field);
/// In the Fourier basis over [−π, π)^dim, which tells a wave along x + y from one along x − y.
[[nodiscard]] Spectrum fullSpectrum(const Grid& grid, const Vector& field);

/// after / before; NaN where `before` is at most `noise`, so that the quotient would be one of rounding
/// errors.
[[nodiscard]] FrequencyMap dampingBetween(const FrequencyMap& before, const FrequencyMap& after,
                                          double noise);
/// The root mean square over each frequency and its neighbours.
[[nodiscard]] FrequencyMap averaged(FrequencyMap map);

/// The wave with the given numbers of half waves (whole waves in a periodic direction), of height 1.
[[nodiscard]] Vector basisWave(const Grid& grid, const Node& waveNumbers);
/// The frequency θ of that wave along one axis.
[[nodiscard]] double frequencyOf(const GridAxis& axis, int waveNumber);

/// The least and the greatest wave number that `axis` can carry.
[[nodiscard]] std::pair<int, int> waveNumberRange(const GridAxis& axis);

} // namespace solverscope
