#include "solvers/domain/spline_geometry.h"

#include "solvers/platform/errors.h"
#include "solvers/platform/text.h"

#include <Eigen/LU>
#include <fmt/format.h>

#include <map>
#include <numbers>

namespace solverscope {
namespace {

using enum PatchSide;

constexpr std::array everySide = {West, East, South, North};
constexpr int checkedPoints = 16;

/// Returns the patch's size.
double checkPatch(const Patch& patch)
{
    double least = INFINITY;
    double greatest = -least;
    double size = 0;
    for (int k = 0; k < checkedPoints * checkedPoints; ++k) {
        const int line = k / checkedPoints;
        const MappedPoint point =
            patch.map({(k % checkedPoints + 0.5) / checkedPoints, (line + 0.5) / checkedPoints});
        least = std::min(least, point.jacobian.determinant());
        greatest = std::max(greatest, point.jacobian.determinant());
        size = std::max(size, point.jacobian.norm());
    }
    if (!std::isnormal(least) || !std::isnormal(greatest) || (least > 0) != (greatest > 0)) {
        throw InputError("patch " + patch.name +
                         " is folded or has no area: its Jacobian vanishes inside; check its control points");
    }
    return size;
}

Patch unitSquareAt(int name, double x, double y)
{
    return {std::to_string(name), {}, {{x, y, 1}, {x + 1, y, 1}, {x, y + 1, 1}, {x + 1, y + 1, 1}}};
}

} // namespace

std::array<double, 2> pointOnSide(PatchSide side, double t)
{
    const double fixed = isUpperSide(side) ? 1 : 0;
    return directionAlong(side) == 0 ? std::array{t, fixed} : std::array{fixed, t};
}

MappedPoint Patch::map(const SplineBasis::Values& alongXi, const SplineBasis::Values& alongEta) const
{
    // Σ w φ (x, y, 1) and its two derivatives.
    Eigen::Vector3d total = Eigen::Vector3d::Zero();
    Eigen::Vector3d byXi = total;
    Eigen::Vector3d byEta = total;
    for (int j = 0; j <= bases[1].degree; ++j) {
        for (int i = 0; i <= bases[0].degree; ++i) {
            const Eigen::Vector3d& control =
                controlPoints[alongXi.first + i + bases[0].size() * (alongEta.first + j)];
            const Eigen::Vector3d weighted(control[2] * control[0], control[2] * control[1], control[2]);
            total += alongXi.values[i] * alongEta.values[j] * weighted;
            byXi += alongXi.slopes[i] * alongEta.values[j] * weighted;
            byEta += alongXi.values[i] * alongEta.slopes[j] * weighted;
        }
    }
    MappedPoint point{total.head<2>() / total[2], {}};
    point.jacobian.col(0) = side / total[2] * (byXi.head<2>() - byXi[2] * point.position);
    point.jacobian.col(1) = side / total[2] * (byEta.head<2>() - byEta[2] * point.position);
    return point;
}

std::string Geometry::describe(const Edge& edge) const
{
    return fmt::format("side {} of patch {}", static_cast<int>(edge.side) + 1, patches[edge.patch].name);
}

void Geometry::check() const
{
    std::map<Edge, int> uses;
    for (const Edge& edge : boundary) {
        ++uses[edge];
    }
    for (const Interface& interface : interfaces) {
        ++uses[interface.first];
        ++uses[interface.second];
    }
    std::vector<double> sizes;
    for (int patch = 0; patch < std::ssize(patches); ++patch) {
        sizes.push_back(checkPatch(patches[patch]));
        for (const PatchSide side : everySide) {
            if (const int count = uses[{patch, side}]; count != 1) {
                throw InputError(describe({patch, side}) +
                                 (count == 0 ? " is in no interface and not on the boundary"
                                             : " is listed more than once") +
                                 "; every side must be listed exactly once");
            }
        }
    }
    for (const auto& [first, second, isReversed] : interfaces) {
        for (int k = 0; k <= checkedPoints; ++k) {
            const double t = static_cast<double>(k) / checkedPoints;
            const double gap =
                (patches[first.patch].map(pointOnSide(first.side, t)).position -
                 patches[second.patch].map(pointOnSide(second.side, isReversed ? 1 - t : t)).position)
                    .norm();
            // Files are often written with six digits.
            if (gap > 1e-4 * sizes[first.patch]) {
                throw InputError(fmt::format("the interface between {} and {} does not close: the edges are "
                                             "{} apart; check the sides and the orientation flags",
                                             describe(first), describe(second), formatNumber(gap, 2)));
            }
        }
    }
    if (boundary.empty()) {
        throw InputError("the geometry has no boundary, so the problem would have no unique solution");
    }
}

Geometry Geometry::split(int pieces) const
{
    Geometry result;
    const auto pieceAt = [&](int patch, int i, int j) { return (patch * pieces + j) * pieces + i; };
    const auto partOf = [&](const Edge& edge, int k) {
        const int across = isUpperSide(edge.side) ? pieces - 1 : 0;
        return Edge{directionAlong(edge.side) == 0 ? pieceAt(edge.patch, k, across)
                                                   : pieceAt(edge.patch, across, k),
                    edge.side};
    };
    for (int index = 0; index < std::ssize(patches) * pieces * pieces; ++index) {
        const int i = index % pieces;
        const int j = index / pieces % pieces;
        Patch& piece = result.patches.emplace_back(patches[index / pieces / pieces]);
        piece.side /= pieces;
        piece.corner = {piece.corner[0] + i * piece.side, piece.corner[1] + j * piece.side};
        if (i > 0) {
            result.interfaces.push_back({{index - 1, East}, {index, West}});
        }
        if (j > 0) {
            result.interfaces.push_back({{index - pieces, North}, {index, South}});
        }
    }
    for (int k = 0; k < pieces; ++k) {
        for (const auto& [first, second, isReversed] : interfaces) {
            result.interfaces.push_back(
                {partOf(first, k), partOf(second, isReversed ? pieces - 1 - k : k), isReversed});
        }
        for (const Edge& edge : boundary) {
            result.boundary.push_back(partOf(edge, k));
        }
    }
    return result;
}

Geometry singlePatch(Patch patch)
{
    return {{std::move(patch)}, {}, {{0, West}, {0, East}, {0, South}, {0, North}}};
}

std::vector<std::string> builtInGeometryNames()
{
    return {"annulus", "annulus-polynomial", "square", "lshape"};
}

Geometry builtInGeometry(const std::string& name)
{
    if (name == "square") {
        return singlePatch(unitSquareAt(0, 0, 0));
    }
    if (name == "lshape") {
        return {{unitSquareAt(0, -1, -1), unitSquareAt(1, 0, -1), unitSquareAt(2, -1, 0)},
                {{{0, East}, {1, West}}, {{0, North}, {2, South}}},
                {{0, West}, {0, South}, {1, South}, {1, East}, {1, North}, {2, West}, {2, North}, {2, East}}};
    }
    // With unit weights the arcs are parabolas rather than circles.
    const double w = name == "annulus" ? 1 / std::numbers::sqrt2 : 1;
    return singlePatch({"0",
                        {SplineBasis::uniform(1, 1), SplineBasis::uniform(2, 1)},
                        {{1, 0, 1}, {2, 0, 1}, {1, 1, w}, {2, 2, w}, {0, 1, 1}, {0, 2, 1}}});
}

} // namespace solverscope
