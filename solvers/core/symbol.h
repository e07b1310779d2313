#pragma once

#include "solvers/linalg/stencil.h"

// The building blocks of local Fourier analysis.
namespace solverscope {

/// A low frequency θ and the modes θ + π·(0 or 1 in each direction) that alias to it on the coarser grid.
/// Bit d of a mode's index tells whether direction d is shifted, so mode 0 is the low one.
struct Harmonics {
    int dim;
    Point theta;
    /// The grid node at which every mode has phase 0; it decides which colour a node has. A cycle moves it to
    /// a coarse node.
    Node origin = {};

    [[nodiscard]] int count() const { return 1 << dim; }
    [[nodiscard]] Point frequency(int mode) const;
};

using SymbolMatrix = Eigen::Matrix<Complex, Eigen::Dynamic, Eigen::Dynamic, Eigen::ColMajor, 8, 8>;
/// How an iteration matrix acts on the harmonics.
using Symbol = std::function<SymbolMatrix(const Harmonics&)>;

/// Σ a(offset) exp(i θ·offset)
[[nodiscard]] Complex symbolOf(const StencilRow& stencil, const Point& theta);

/// For a step that multiplies the mode θ by `factor(θ)` and couples it to no other.
[[nodiscard]] Symbol diagonalSymbol(std::function<Complex(const Point&)> factor);

/// 1 − Â/M̂ for the relaxation that solves for the entries `inBlock` together (damped by ω) and has already
/// updated those that are `visited`.
[[nodiscard]] Symbol relaxationSymbol(const StencilRow& stencil, double omega,
                                      const std::function<bool(const Node&)>& inBlock,
                                      const std::function<bool(const Node&)>& visited);

/// `step` applied only at the nodes whose indices, counted from 1 and summed over the directions in
/// `directionBits`, have the given parity.
[[nodiscard]] Symbol onOneColour(Symbol step, int directionBits, int parity);

/// `count` steps; empty if `step` is.
[[nodiscard]] Symbol repeatedly(Symbol step, int count);

/// One step after the other; empty if any of them is.
[[nodiscard]] Symbol inSequence(std::vector<Symbol> steps);

} // namespace solverscope
