#pragma once

#include "solvers/domain/domain.h"

namespace solverscope {

/// A domain whose nodes are the vertices of a mesh.
class MeshDomain : public Domain {
public:
    explicit MeshDomain(Mesh mesh) : m_mesh(std::move(mesh)) {}

    [[nodiscard]] int dim() const override { return 2; }
    [[nodiscard]] Index nodeCount() const override { return std::ssize(m_mesh.vertices); }
    [[nodiscard]] std::array<Point, 2> bounds() const override;
    [[nodiscard]] Point position(Index node) const override;
    [[nodiscard]] Index nodeNear(const Point& shares) const override;
    [[nodiscard]] const Mesh* mesh() const override { return &m_mesh; }
    [[nodiscard]] Vector sampleAtPoints(const Function& f) const override;

private:
    Mesh m_mesh;
};

} // namespace solverscope
