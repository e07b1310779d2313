#pragma once

#include "solvers/domain/spline_space.h"

#include <functional>

namespace solverscope {

/// Gauss points in every element along one direction of a patch, with the bases there.
struct QuadratureLine {
    QuadratureLine(const Patch& patch, int direction, const SplineBasis& basis, int elements,
                   int pointsInElement);

    std::vector<double> weights;
    std::vector<SplineBasis::Values> geometry;
    std::vector<SplineBasis::Values> functions;
};

/// What is integrated at a point, in physical coordinates: (D ∇u)·∇w + (v·∇u) w + R u w, and f w.
struct Integrand {
    Eigen::Matrix2d diffusion = Eigen::Matrix2d::Zero();
    Eigen::Vector2d velocity = Eigen::Vector2d::Zero();
    double reaction = 0;
    /// May be empty. It is called from several threads.
    std::function<double(const Eigen::Vector2d&)> source = {};
};

/// The integrals over one patch of all pairs of a test and a trial function whose supports overlap.
class PatchIntegrals {
public:
    /// With degree + 1 Gauss points of the test space, by sum factorisation and on all cores: each line of
    /// points is first integrated along ξ, which takes O(p⁴) for an element rather than O(p⁶).
    PatchIntegrals(const SplineSpace& test, const SplineSpace& trial, int patch, const Integrand& integrand);

    /// For the test function (i, j) and the trial function (k, l).
    [[nodiscard]] double& at(int i, int j, int k, int l)
    {
        return m_values[offsetOf(j, l) + Index{i} * m_widths[0] + k - i + m_reach[0]];
    }
    [[nodiscard]] Vector& load() { return m_load; }

    /// Calls `use(trial function, value)` for each entry of a test function's row; both are local numbers.
    template <class Use>
    void forEachInRow(int local, const Use& use) const
    {
        const int i = local % m_testSize[0];
        const int j = local / m_testSize[0];
        for (int l = std::max(0, j - m_reach[1]); l < std::min(m_trialSize[1], j - m_reach[1] + m_widths[1]);
             ++l) {
            for (int k = std::max(0, i - m_reach[0]);
                 k < std::min(m_trialSize[0], i - m_reach[0] + m_widths[0]); ++k) {
                use(k + m_trialSize[0] * l,
                    m_values[offsetOf(j, l) + Index{i} * m_widths[0] + k - i + m_reach[0]]);
            }
        }
    }

private:
    struct Lines;

    /// The size of a band matrix along ξ, and where that of the η functions j and l begins.
    [[nodiscard]] Index bandSize() const { return Index{m_testSize[0]} * m_widths[0]; }
    [[nodiscard]] Index offsetOf(int j, int l) const
    {
        return (Index{j} * m_widths[1] + l - j + m_reach[1]) * bandSize();
    }
    void addLine(const Lines& lines, std::size_t line, Eigen::Matrix<double, Eigen::Dynamic, 4>& bands);

    std::array<int, 2> m_testSize = {};
    std::array<int, 2> m_trialSize = {};
    std::array<int, 2> m_reach = {};
    std::array<int, 2> m_widths = {};
    Vector m_values;
    Vector m_load;
};

} // namespace solverscope
