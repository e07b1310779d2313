#include "solvers/domain/detection.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace solverscope {
namespace {

bool couplesNeighboursOnly(const SparseMatrix& a, Index nx, Index ny)
{
    for (Index p = 0; p < a.rows(); ++p) {
        for (const Index q : rowOf(a, p).columns) {
            if (std::abs(p % nx - q % nx) > 1 || std::abs(p / nx % ny - q / nx % ny) > 1 ||
                std::abs(p / (nx * ny) - q / (nx * ny)) > 1) {
                return false;
            }
        }
    }
    return true;
}

} // namespace

std::vector<int> detectGridSizes(const SparseMatrix& a)
{
    const auto n = static_cast<int>(a.rows());
    const auto width = static_cast<int>(bandwidth(a));
    if (n < 3 || a.rows() != a.cols() || a.nonZeros() < 2 * a.rows()) {
        return {};
    }
    if (width == 1) {
        return {n};
    }
    std::vector<int> divisors;
    for (int d = 3; d <= std::min(width, n / 3); ++d) {
        if (n % d == 0) {
            divisors.push_back(d);
        }
    }
    // The farthest neighbour is a line (or plane) away, and in a corner a little more.
    for (const int nx : divisors) {
        if (width <= nx + 1 && couplesNeighboursOnly(a, nx, n / nx)) {
            return {nx, n / nx};
        }
    }
    for (const int plane : divisors) {
        for (const int nx : divisors) {
            if (plane % nx == 0 && plane / nx >= 3 && width <= plane + nx + 1 &&
                couplesNeighboursOnly(a, nx, plane / nx)) {
                return {nx, plane / nx, n / plane};
            }
        }
    }
    return {};
}

std::vector<int> parseGridSizes(const std::string& text, Index unknowns, const std::string& key)
{
    std::vector<int> sizes;
    double nodes = 1;
    const std::string lower = lowerCase(text) + 'x';
    for (std::size_t first = 0; first < lower.size(); first = lower.find('x', first) + 1) {
        const double size =
            parseNumber(trimmed(lower.substr(first, lower.find('x', first) - first))).value_or(0);
        if (!(size >= 1) || size > 1e9 || size != std::floor(size) || sizes.size() == 3) {
            throw InputError(key, inQuotes(text) + " is not auto, none, or sizes such as 30x30 or 10x10x10");
        }
        sizes.push_back(static_cast<int>(size));
        nodes *= size;
    }
    if (std::fmod(static_cast<double>(unknowns), nodes) != 0 || static_cast<double>(unknowns) > 100 * nodes) {
        throw InputError(key, fmt::format("{} has {} nodes, and the {} unknowns are not 1 to 100 for each",
                                          inQuotes(text), nodes, unknowns));
    }
    return sizes;
}

Sides allSides(Boundary boundary)
{
    return {{{boundary, boundary}, {boundary, boundary}, {boundary, boundary}}};
}

Grid gridOfSizes(const std::vector<int>& sizes, const Sides& sides)
{
    Grid grid{.dim = static_cast<int>(sizes.size())};
    double longest = 0;
    for (int d = 0; d < grid.dim; ++d) {
        longest = std::max(longest, GridAxis::widthsBetween(sizes[d], sides.at(d)));
    }
    for (int d = 0; d < grid.dim; ++d) {
        grid.axes.at(d) = GridAxis::between(sizes[d], sides.at(d), 0,
                                            GridAxis::widthsBetween(sizes[d], sides.at(d)) / longest);
        grid.axes.at(d).name = std::string(1, "xyz"[d]);
    }
    return grid;
}

Sides detectSides(const SparseMatrix& a, const std::vector<int>& sizes)
{
    Sides sides = allSides(Boundary::Dirichlet);
    const Grid grid = gridOfSizes(sizes, sides);
    if (grid.nodeCount() != a.rows() || std::ranges::min(sizes) < 3) {
        return sides;
    }
    sides = allSides(Boundary::Neumann);
    const Vector sums = a * Vector::Ones(a.cols());
    for (Index p = 0; p < a.rows(); ++p) {
        const Node node = grid.node(p);
        std::vector<int> touched;
        for (int d = 0; d < grid.dim; ++d) {
            if (node[d] == 0 || node[d] + 1 == sizes[d]) {
                touched.push_back(d);
            }
        }
        if (touched.size() == 1) {
            const int d = touched.front();
            const Index inner = grid.index(node + unitOffset(d, node[d] == 0 ? 1 : -1));
            constexpr double roundingShare = 1e-13;
            // A row of the identity has no stencil left to cut off.
            if (std::abs(sums[p] - sums[inner]) > roundingShare * std::abs(a.coeff(p, p)) ||
                rowOf(a, p).size() == 1) {
                sides.at(d).at(node[d] == 0 ? 0 : 1) = Boundary::Dirichlet;
            }
        }
    }
    return sides;
}

Mesh meshThrough(const SparseMatrix& a, const DenseMatrix& coordinates)
{
    Mesh mesh;
    for (int i = 0; i < a.rows(); ++i) {
        mesh.vertices.push_back({coordinates(i, 0), coordinates(i, 1)});
    }
    const SparseMatrix graph = sum(a, transposed(a));
    for (int i = 0; i < a.rows(); ++i) {
        std::vector<std::pair<double, int>> around;
        for (const int j : rowOf(graph, i).columns) {
            if (mesh.vertices[j] != mesh.vertices[i]) {
                around.emplace_back(
                    std::atan2(coordinates(j, 1) - coordinates(i, 1), coordinates(j, 0) - coordinates(i, 0)),
                    j);
            }
        }
        std::ranges::sort(around);
        for (std::size_t k = 0; k < around.size(); ++k) {
            const auto& [angle, j] = around[k];
            const auto& [nextAngle, next] = around[(k + 1) % around.size()];
            // A wider gap is the outside of the domain.
            if (const double gap = std::fmod(nextAngle - angle + 2 * std::numbers::pi, 2 * std::numbers::pi);
                gap > 1e-9 && gap < 0.9 * std::numbers::pi) {
                std::ranges::sort(mesh.triangles.emplace_back(std::array{i, j, next}));
            }
        }
    }
    std::ranges::sort(mesh.triangles);
    mesh.triangles.erase(std::ranges::unique(mesh.triangles).begin(), mesh.triangles.end());
    return mesh;
}

} // namespace solverscope
