#pragma once

#include "solvers/domain/spline_basis.h"

#include <string>

namespace solverscope {

/// The sides of the parameter square, in G+Smo's order.
enum class PatchSide { West, East, South, North };

/// The direction, 0 for ξ and 1 for η, that runs along a side.
[[nodiscard]] inline int directionAlong(PatchSide side)
{
    return side == PatchSide::West || side == PatchSide::East ? 1 : 0;
}

[[nodiscard]] inline bool isUpperSide(PatchSide side)
{
    return side == PatchSide::East || side == PatchSide::North;
}

/// The parameters of the point at t along a side.
[[nodiscard]] std::array<double, 2> pointOnSide(PatchSide side, double t);

struct MappedPoint {
    Eigen::Vector2d position;
    /// Its columns are the derivatives by ξ and by η.
    Eigen::Matrix2d jacobian;
};

/// A map of the unit square: a tensor NURBS surface, or a rectangular part of one.
struct Patch {
    /// For messages: the id in a file.
    std::string name;
    std::array<SplineBasis, 2> bases;
    /// (x, y, weight), with the index along ξ fastest.
    std::vector<Eigen::Vector3d> controlPoints;
    /// The patch is the square of this side at this corner of the surface's parameters.
    std::array<double, 2> corner = {0, 0};
    double side = 1;

    /// The surface's basis along a direction, at the patch's parameter t.
    [[nodiscard]] SplineBasis::Values basisAt(int direction, double t) const
    {
        return bases.at(direction).at(corner.at(direction) + side * t);
    }
    [[nodiscard]] MappedPoint map(const SplineBasis::Values& alongXi,
                                  const SplineBasis::Values& alongEta) const;
    [[nodiscard]] MappedPoint map(const std::array<double, 2>& at) const
    {
        return map(basisAt(0, at[0]), basisAt(1, at[1]));
    }
};

struct Edge {
    int patch;
    PatchSide side;

    auto operator<=>(const Edge&) const = default;
};

struct Interface {
    Edge first;
    Edge second;
    /// Whether the two edges run in opposite senses.
    bool isReversed = false;
};

struct Geometry {
    std::vector<Patch> patches;
    std::vector<Interface> interfaces = {};
    std::vector<Edge> boundary = {};

    /// "side 2 of patch 7"
    [[nodiscard]] std::string describe(const Edge& edge) const;
    /// Throws an `InputError` that names the patch or the interface, unless every side is listed exactly
    /// once, glued edges coincide and no patch is folded.
    void check() const;
    /// With each patch cut into pieces × pieces.
    [[nodiscard]] Geometry split(int pieces) const;
};

[[nodiscard]] std::vector<std::string> builtInGeometryNames();
[[nodiscard]] Geometry builtInGeometry(const std::string& name);
/// A geometry of one patch, with its four sides as the boundary.
[[nodiscard]] Geometry singlePatch(Patch patch);

} // namespace solverscope
