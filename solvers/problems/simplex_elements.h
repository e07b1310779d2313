#pragma once

#include "solvers/domain/volume.h"

namespace solverscope {

/// A load of 1 on a volume, or in the negative direction of the last component.
struct ElementSystem {
    SparsePtr stiffness;
    Vector load;
    /// The vertices that no simplex has, and the simplices without a volume. Neither counts.
    Index unusedVertices = 0;
    Index flatSimplices = 0;
};

/// Linear elements for −Δu or, given Poisson's ratio, for elasticity with a Young's modulus of 1. Each held
/// vertex, and each unused one, keeps a row with only its diagonal, so the unknowns are numbered as the
/// vertices are.
[[nodiscard]] ElementSystem assembleLinearElements(const Volume& mesh, const Ordering& held,
                                                   std::optional<double> poissonsRatio);

} // namespace solverscope
