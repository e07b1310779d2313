#pragma once

#include "solvers/linalg/algebra.h"

namespace solverscope {

/// How the energy of a field is spread over the frequencies of a graph with the weights W. These are the
/// eigenvalues, from 0 to 2, of S = I − D^(−1/2) W D^(−1/2) with D = diag(W 1), and the energy is that of v =
/// D^(1/2) e.
struct GraphSpectrum {
    static constexpr int bins = 100;

    /// The nodes and the weights of a Gauss rule, from 60 Lanczos steps on S. The weights sum to 1.
    Vector frequencies = {};
    Vector shares = {};
    /// ‖v‖
    double norm = 0;
    /// The nodes without a neighbour, which have no frequency.
    Index leftOut = 0;

    [[nodiscard]] static double frequencyOfBin(Index bin)
    {
        return 2 * (static_cast<double>(bin) + 0.5) / bins;
    }
    /// The root of the energy in each of so many equal bins, after smoothing over the distance between the
    /// nodes.
    [[nodiscard]] Vector amplitudes() const;
    [[nodiscard]] double meanFrequency() const { return frequencies.dot(shares); }
};

[[nodiscard]] GraphSpectrum graphSpectrumOf(const SparseMatrix& weights, const Vector& field);

} // namespace solverscope
