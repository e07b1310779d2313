#pragma once

#include "solvers/core/grid.h"

// Tuned twins of the sparse kernels, for the commonest matrix of all. They move no matrix entries, and their
// results depend neither on the processor nor on the number of threads.
namespace solverscope {

/// The same 3, 5 or 7 points at every node of a grid that does not wrap round.
struct Star {
    Node size = {};
    double centre = 0;
    /// The couplings to the previous and to the next node along each axis.
    Point before = {};
    Point after = {};
};

/// y = keep · x + weight · (b − A x), in one pass. `y` has the right size and is not `x`.
void weightedResidual(const Star& a, double keep, double weight, const Vector& b, const Vector& x, Vector& y);

/// x += weight · (b − A x) on the nodes whose indices, counted from 0, have a sum of parity `firstColour`,
/// and then on the others, in one pass through memory.
void redBlackSweep(const Star& a, double weight, int firstColour, const Vector& b, Vector& x);

} // namespace solverscope
