#include "solvers/domain/spline_space.h"

#include "solvers/linalg/ordering.h"
#include "solvers/platform/errors.h"

#include <algorithm>
#include <numeric>

namespace solverscope {

SplineSpace::SplineSpace(std::shared_ptr<const Geometry> geometry, const std::array<int, 2>& degrees,
                         int elements, bool eliminatesBoundary)
    : m_geometry(std::move(geometry)),
      m_bases{SplineBasis::uniform(degrees[0], elements), SplineBasis::uniform(degrees[1], elements)},
      m_elements(elements)
{
    number(identifyAcrossInterfaces(), eliminatesBoundary);

    m_firstPiece.assign(std::ranges::max(m_numbers) + 2, 0);
    for (const int function : m_numbers) {
        ++m_firstPiece[function + 1];
    }
    std::partial_sum(m_firstPiece.begin(), m_firstPiece.end(), m_firstPiece.begin());
    m_pieces.resize(m_numbers.size());
    std::vector<int> next = m_firstPiece;
    for (int k = 0; k < std::ssize(m_numbers); ++k) {
        m_pieces[next[m_numbers[k]]++] = {k / functionsOfPatch(), k % functionsOfPatch()};
    }
}

std::vector<int> SplineSpace::functionsOn(PatchSide side) const
{
    const int along = directionAlong(side);
    const int across = isUpperSide(side) ? m_bases.at(1 - along).size() - 1 : 0;
    std::vector<int> locals(m_bases.at(along).size());
    for (int k = 0; k < std::ssize(locals); ++k) {
        locals[k] = along == 0 ? k + m_bases[0].size() * across : across + m_bases[0].size() * k;
    }
    return locals;
}

/// By union-find, which also settles the vertices where several patches meet. Each piece gets the first
/// piece of its function.
std::vector<int> SplineSpace::identifyAcrossInterfaces() const
{
    std::vector<int> parents = naturalOrder(std::ssize(m_geometry->patches) * functionsOfPatch());
    const auto rootOf = [&parents](int piece) {
        while (parents[piece] != piece) {
            piece = parents[piece] = parents[parents[piece]];
        }
        return piece;
    };
    for (const auto& [first, second, isReversed] : m_geometry->interfaces) {
        const std::vector<int> own = functionsOn(first.side);
        const std::vector<int> other = functionsOn(second.side);
        if (own.size() != other.size()) {
            throw InputError("problem.degree2", "the interface between " + m_geometry->describe(first) +
                                                    " and " + m_geometry->describe(second) +
                                                    " joins ξ to η, so both directions need the same degree");
        }
        for (std::size_t k = 0; k < own.size(); ++k) {
            const int a = rootOf(first.patch * functionsOfPatch() + own[k]);
            const int b =
                rootOf(second.patch * functionsOfPatch() + other[isReversed ? own.size() - 1 - k : k]);
            parents[std::max(a, b)] = std::min(a, b);
        }
    }
    for (int piece = 0; piece < std::ssize(parents); ++piece) {
        parents[piece] = rootOf(piece);
    }
    return parents;
}

void SplineSpace::number(const std::vector<int>& representatives, bool eliminatesBoundary)
{
    enum class Use : char { Own, Shared, Boundary };
    std::vector<Use> uses(representatives.size(), Use::Own);
    for (int piece = 0; piece < std::ssize(uses); ++piece) {
        uses[representatives[piece]] = representatives[piece] != piece ? Use::Shared : uses[piece];
    }
    for (const Edge& edge : eliminatesBoundary ? m_geometry->boundary : std::vector<Edge>()) {
        for (const int local : functionsOn(edge.side)) {
            uses[representatives[edge.patch * functionsOfPatch() + local]] = Use::Boundary;
        }
    }
    m_numbers.resize(uses.size());
    int count = 0;
    for (const Use use : {Use::Own, Use::Shared, Use::Boundary}) {
        m_unknowns = count;
        for (int piece = 0; piece < std::ssize(uses); ++piece) {
            if (const int first = representatives[piece]; uses[first] == use) {
                m_numbers[piece] = first == piece ? count++ : m_numbers[first];
            }
            if (use == Use::Own && (piece + 1) % functionsOfPatch() == 0) {
                m_patchEnds.push_back(count);
            }
        }
    }
}

} // namespace solverscope
