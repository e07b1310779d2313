#include "solvers/problems/simplex_elements.h"

#include "solvers/linalg/sparse_builder.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

struct Simplex {
    /// A triangle has three.
    std::array<int, 4> corners = {};
    double measure = 0;
    /// Of each corner's hat function.
    Eigen::Matrix<double, 3, 4> gradients = Eigen::Matrix<double, 3, 4>::Zero();
};

Eigen::Vector3d crossProduct(const Eigen::Vector3d& a, const Eigen::Vector3d& b)
{
    return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

/// The gradients are the dual basis of the edges from the first corner. For a triangle, its unit normal is
/// the third edge.
Simplex simplexOf(const Volume& mesh, std::span<const int> corners)
{
    const auto edge = [&](int k) {
        return Eigen::Vector3d(Eigen::Vector3d::Map(mesh.vertices[corners[k]].data()) -
                               Eigen::Vector3d::Map(mesh.vertices[corners[0]].data()));
    };
    const bool isSolid = corners.size() == 4;
    const std::array edges = {edge(1), edge(2),
                              isSolid ? edge(3) : crossProduct(edge(1), edge(2)).normalized()};
    const double determinant = crossProduct(edges[0], edges[1]).dot(edges[2]);
    Simplex simplex;
    std::ranges::copy(corners, simplex.corners.begin());
    if (std::abs(determinant) > 1e-12 * edges[0].norm() * edges[1].norm() * edges[2].norm()) {
        simplex.measure = std::abs(determinant) / (isSolid ? 6 : 2);
        for (int k = 1; k < std::ssize(corners); ++k) {
            simplex.gradients.col(k) = crossProduct(edges.at(k % 3), edges.at((k + 1) % 3)) / determinant;
            simplex.gradients.col(0) -= simplex.gradients.col(k);
        }
    }
    return simplex;
}

class ElementAssembler {
public:
    ElementAssembler(const Volume& mesh, const Ordering& held, std::optional<double> poissonsRatio)
        : m_corners(mesh.tetrahedra.empty() ? 3 : 4), m_fields(poissonsRatio ? m_corners - 1 : 1),
          m_nu(poissonsRatio.value_or(0)), m_around(mesh.vertices.size()), m_isHeld(mesh.vertices.size())
    {
        for (std::size_t k = 0; k < (m_corners == 3 ? mesh.skin.size() : mesh.tetrahedra.size()); ++k) {
            const Simplex& simplex = m_simplices.emplace_back(
                m_corners == 3 ? simplexOf(mesh, mesh.skin[k]) : simplexOf(mesh, mesh.tetrahedra[k]));
            for (int corner = 0; corner < m_corners && simplex.measure > 0; ++corner) {
                m_around[simplex.corners.at(corner)].emplace_back(k, corner);
            }
        }
        for (const int vertex : held) {
            m_isHeld[vertex] = true;
        }
    }

    [[nodiscard]] ElementSystem assemble() const
    {
        const Index size = m_fields * std::ssize(m_around);
        SparseBuilder builder(size, size);
        WorkRow row(size);
        Vector load = Vector::Zero(size);
        const Simplex& largest = *std::ranges::max_element(m_simplices, {}, &Simplex::measure);
        for (int i = 0; i < size; ++i) {
            for (const auto& [k, own] : m_around[i / m_fields]) {
                addToRow(m_simplices[k], own, i, row);
                if (!m_isHeld[i / m_fields] && i % m_fields == m_fields - 1) {
                    load[i] += (m_fields == 1 ? 1 : -1) * m_simplices[k].measure / m_corners;
                }
            }
            if (m_around[i / m_fields].empty()) {
                row.add(i, largest.measure * largest.gradients.squaredNorm());
            }
            builder.finishRow(row);
        }
        return {share(builder.take()), load,
                std::ranges::count_if(m_around, [](const auto& around) { return around.empty(); }),
                std::ranges::count(m_simplices, 0.0, &Simplex::measure)};
    }

private:
    /// Component i of corner a couples to component j of corner b by λ ∂ᵢφ_a ∂ⱼφ_b + μ ∂ⱼφ_a ∂ᵢφ_b + μ δᵢⱼ
    /// ∇φ_a·∇φ_b.
    void addToRow(const Simplex& simplex, int own, int unknown, WorkRow& row) const
    {
        const double lambda = m_nu / ((1 + m_nu) * (1 - 2 * m_nu));
        const double mu = 1 / (2 + 2 * m_nu);
        const int i = unknown % m_fields;
        const auto a = simplex.gradients.col(own);
        for (int k = 0; k < m_corners * m_fields; ++k) {
            const int vertex = simplex.corners.at(k / m_fields);
            const int j = k % m_fields;
            const auto b = simplex.gradients.col(k / m_fields);
            if (const int other = m_fields * vertex + j;
                other == unknown || !(m_isHeld[vertex] || m_isHeld[unknown / m_fields])) {
                row.add(other,
                        simplex.measure * (m_fields == 1 ? a.dot(b)
                                                         : lambda * (a[i] * b[j]) + mu * (a[j] * b[i]) +
                                                               (i == j ? mu * a.dot(b) : 0)));
            }
        }
    }

    int m_corners;
    int m_fields;
    double m_nu;
    std::vector<Simplex> m_simplices;
    /// For each vertex, its simplices and which of their corners it is.
    std::vector<std::vector<std::pair<int, int>>> m_around;
    std::vector<bool> m_isHeld;
};

} // namespace

ElementSystem assembleLinearElements(const Volume& mesh, const Ordering& held,
                                     std::optional<double> poissonsRatio)
{
    return ElementAssembler(mesh, held, poissonsRatio).assemble();
}

} // namespace solverscope
