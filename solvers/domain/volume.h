#pragma once

#include "solvers/domain/domain.h"
#include "solvers/platform/lazy.h"

namespace solverscope {

/// A body or a surface in space.
struct Volume {
    std::vector<Point> vertices = {};
    std::vector<std::array<int, 4>> tetrahedra = {};
    /// The faces that only one tetrahedron has; or, without any, the surface itself.
    std::vector<std::array<int, 3>> skin = {};

    /// If only the vertices are known: how long an edge from each may be. Cells are then made up for drawing,
    /// and kept in `madeUp`.
    std::vector<double> reach = {};
    std::shared_ptr<const Lazy<std::shared_ptr<const Volume>>> madeUp =
        std::make_shared<Lazy<std::shared_ptr<const Volume>>>();

    /// Sets `skin` from the tetrahedra.
    void findSkin();
    /// The vertices on the boundary, ascending: those of the skin of a body, or of the rim of a surface.
    [[nodiscard]] Ordering boundary() const;
    /// Whether it is a surface in a plane of constant z.
    [[nodiscard]] bool isPlanar() const;
};

/// Points in space, whose neighbours are those in `graph`.
[[nodiscard]] Volume volumeThrough(const SparseMatrix& graph, const DenseMatrix& coordinates);

/// Its nodes are the vertices. A planar one becomes a mesh.
[[nodiscard]] DomainPtr volumeDomain(Volume volume);

} // namespace solverscope
