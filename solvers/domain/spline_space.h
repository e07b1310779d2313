#pragma once

#include "solvers/domain/spline_geometry.h"

namespace solverscope {

/// Tensor B-splines on every patch of a geometry, joined continuously along the interfaces.
///
/// The functions are numbered: each patch's own, ξ fastest; then those that patches share; then, if the
/// boundary is eliminated, those that do not vanish on it, which are no unknowns.
class SplineSpace {
public:
    /// A function of one patch, with the index along ξ fastest.
    struct Piece {
        int patch;
        int local;
    };

    /// Throws an `InputError` if an interface joins directions of different degree.
    SplineSpace(std::shared_ptr<const Geometry> geometry, const std::array<int, 2>& degrees, int elements,
                bool eliminatesBoundary);

    [[nodiscard]] const Geometry& geometry() const { return *m_geometry; }
    [[nodiscard]] const std::array<SplineBasis, 2>& bases() const { return m_bases; }
    [[nodiscard]] int elements() const { return m_elements; }
    [[nodiscard]] int functionsOfPatch() const { return m_bases[0].size() * m_bases[1].size(); }
    [[nodiscard]] int functions() const { return static_cast<int>(m_firstPiece.size()) - 1; }
    [[nodiscard]] int unknowns() const { return m_unknowns; }
    [[nodiscard]] const std::vector<Index>& patchEnds() const { return m_patchEnds; }

    [[nodiscard]] int numberOf(int patch, int local) const
    {
        return m_numbers[static_cast<std::size_t>(patch) * functionsOfPatch() + local];
    }
    /// The patches' functions that make up one of the space.
    [[nodiscard]] std::span<const Piece> piecesOf(int function) const
    {
        return {m_pieces.data() + m_firstPiece[function], m_pieces.data() + m_firstPiece[function + 1]};
    }

    /// The local functions that do not vanish on a side, in order along it.
    [[nodiscard]] std::vector<int> functionsOn(PatchSide side) const;

private:
    [[nodiscard]] std::vector<int> identifyAcrossInterfaces() const;
    void number(const std::vector<int>& representatives, bool eliminatesBoundary);

    std::shared_ptr<const Geometry> m_geometry;
    std::array<SplineBasis, 2> m_bases;
    int m_elements;
    int m_unknowns = 0;
    std::vector<int> m_numbers;
    std::vector<Index> m_patchEnds;
    std::vector<Piece> m_pieces;
    std::vector<int> m_firstPiece;
};

} // namespace solverscope
