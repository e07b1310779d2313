#pragma once

#include "solvers/domain/domain.h"

namespace solverscope {

/// Interpolates a solution, which unlike a correction does not vanish at a Dirichlet boundary, by polynomials
/// of degree 1 or 3 in each direction. Without `boundaryValues` it extrapolates towards that boundary. Degree
/// 1 is `multilinearProlongation` but for those values.
[[nodiscard]] Vector interpolatedSolution(const Grid& fine, const Grid& coarse, const Vector& values,
                                          const Domain::Function& boundaryValues, int degree);

/// The transfinite interpolant of the values on the Dirichlet sides (Gordon and Hall, "Construction of
/// curvilinear co-ordinate systems and applications to mesh generation", 1973).
[[nodiscard]] Vector blendedBoundaryValues(const Grid& grid, const Domain::Function& boundaryValues);

} // namespace solverscope
