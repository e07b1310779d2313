#include "solvers/domain/volume.h"

#include "solvers/domain/mesh_domain.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace solverscope {
namespace {

/// The faces, each with ascending corners, that only one of the simplices has.
template <std::size_t Corners>
std::vector<std::array<int, Corners - 1>>
unsharedFaces(const std::vector<std::array<int, Corners>>& simplices)
{
    std::vector<std::array<int, Corners - 1>> faces;
    for (std::array<int, Corners> simplex : simplices) {
        std::ranges::sort(simplex);
        for (const int omitted : simplex) {
            std::ranges::remove_copy(simplex, faces.emplace_back().begin(), omitted);
        }
    }
    std::ranges::sort(faces);
    std::vector<std::array<int, Corners - 1>> single;
    for (std::size_t k = 0; k < faces.size(); ++k) {
        if ((k == 0 || faces[k - 1] != faces[k]) && (k + 1 == faces.size() || faces[k + 1] != faces[k])) {
            single.push_back(faces[k]);
        }
    }
    return single;
}

/// Joins edges into lines.
std::vector<std::vector<int>> chainsOf(const std::vector<std::array<int, 2>>& edges)
{
    std::set<std::array<int, 2>> open;
    for (const auto& [a, b] : edges) {
        open.insert(std::array{a, b});
        open.insert(std::array{b, a});
    }
    std::vector<std::vector<int>> chains;
    while (!open.empty()) {
        std::vector<int>& chain = chains.emplace_back(1, open.begin()->front());
        for (auto next = open.begin(); next != open.end() && next->front() == chain.back();
             next = open.lower_bound({chain.back(), 0})) {
            const auto [from, to] = *next;
            chain.push_back(to);
            open.erase({from, to});
            open.erase({to, from});
        }
    }
    return chains;
}

class VolumeDomain : public Domain {
public:
    explicit VolumeDomain(Volume volume) : m_volume(std::move(volume)), m_bounds(boundsOf(m_volume.vertices))
    {
    }

    [[nodiscard]] int dim() const override { return 3; }
    [[nodiscard]] Index nodeCount() const override { return std::ssize(m_volume.vertices); }
    [[nodiscard]] std::array<Point, 2> bounds() const override { return m_bounds; }
    [[nodiscard]] Point position(Index node) const override { return m_volume.vertices[node]; }
    [[nodiscard]] const Volume* volume() const override { return &m_volume; }

    [[nodiscard]] Index nodeNear(const Point& shares) const override
    {
        Eigen::Vector3d place;
        for (int d = 0; d < 3; ++d) {
            place[d] = std::lerp(m_bounds[0][d], m_bounds[1][d], shares[d]);
        }
        const auto squaredDistance = [&](const Point& vertex) {
            return (Eigen::Vector3d::Map(vertex.data()) - place).squaredNorm();
        };
        return std::ranges::min_element(m_volume.vertices, {}, squaredDistance) - m_volume.vertices.begin();
    }

private:
    Volume m_volume;
    std::array<Point, 2> m_bounds;
};

} // namespace

void Volume::findSkin()
{
    skin = unsharedFaces(tetrahedra);
}

Ordering Volume::boundary() const
{
    Ordering all;
    const auto add = [&](const auto& faces) {
        for (const auto& face : faces) {
            all.insert(all.end(), face.begin(), face.end());
        }
    };
    tetrahedra.empty() ? add(unsharedFaces(skin)) : add(skin);
    std::ranges::sort(all);
    all.erase(std::ranges::unique(all).begin(), all.end());
    return all;
}

bool Volume::isPlanar() const
{
    const auto [low, high] = boundsOf(vertices);
    return tetrahedra.empty() && !skin.empty() && high[2] - low[2] <= 1e-12 * (high[0] - low[0]);
}

Volume volumeThrough(const SparseMatrix& graph, const DenseMatrix& coordinates)
{
    // A stencil of seven points lacks the diagonals of its cells.
    const double slack = graph.nonZeros() <= 7 * graph.rows() ? 1.8 : 1.2;
    Volume volume;
    for (Index i = 0; i < graph.rows(); ++i) {
        volume.vertices.push_back({coordinates(i, 0), coordinates(i, 1), coordinates(i, 2)});
        double& reach = volume.reach.emplace_back(0);
        for (const int j : rowOf(graph, i).columns) {
            reach = std::max(reach, slack * (coordinates.row(i) - coordinates.row(j)).norm());
        }
    }
    // A row of the identity has no neighbour to tell its mesh width.
    std::vector<double> known = volume.reach;
    std::erase(known, 0.0);
    std::ranges::sort(known);
    std::ranges::replace(volume.reach, 0.0, known.empty() ? 0 : known[known.size() * 3 / 4]);
    return volume;
}

DomainPtr volumeDomain(Volume volume)
{
    if (!volume.isPlanar()) {
        return std::make_shared<VolumeDomain>(std::move(volume));
    }
    Mesh mesh{.triangles = volume.skin};
    for (const Point& vertex : volume.vertices) {
        mesh.vertices.push_back({vertex[0], vertex[1]});
    }
    mesh.edges = chainsOf(unsharedFaces(volume.skin));
    return std::make_shared<MeshDomain>(std::move(mesh));
}

} // namespace solverscope
