#pragma once

#include "solvers/core/breakdown.h"
#include "solvers/core/operator.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/monitor.h"

#include <Eigen/LU>

namespace solverscope {

/// The incomplete line LU factorisation M = (L + Δ) Δ⁻¹ (Δ + U) of a 9-point matrix whose entries are
/// B × B blocks, after de Zeeuw, "Incomplete Line LU as smoother and as preconditioner":
///
///     Δ_0 = D_0,   Δ_j = D_j − tridiag(L_j Δ_{j−1}⁻¹ U_{j−1})
///
/// where L_j, D_j and U_j couple the grid line j to the one below, to itself and to the one above.
template <int B>
class LineFactors {
public:
    using Block = Eigen::Matrix<double, B, B>;

    /// With `separately`, only the diagonals of the blocks are factorised.
    LineFactors(const Operator& a, bool separately)
        : m_width(a.grid()->size(0)), m_lines(a.grid()->size(1)), m_below(a.grid()->nodeCount(), zeroRow()),
          m_delta(m_below), m_above(m_below), m_inversePivots(m_below.size()), m_inverse(m_width)
    {
        gather(a, separately);
        for (Index j = 0; j < m_lines; ++j) {
            checkpoint(static_cast<double>(j) / static_cast<double>(m_lines));
            if (j > 0) {
                invertBandOfLine(j - 1);
                subtractFromLine(j);
            }
            factorLine(a, j);
        }
        m_inverse = {};
        countFlops(Index{2} * B * B * B * 36 * m_width * m_lines); // 36 block products a node.
    }

    /// z = M⁻¹ r
    void solve(const Vector& r, Vector& z, Vector& lineBuffer) const
    {
        z = r;
        for (Index j = 0; j < m_lines; ++j) {
            double* const line = z.data() + B * m_width * j;
            if (j > 0) {
                subtractProduct(m_below, j, line - B * m_width, line);
            }
            solveLine(j, line);
        }
        for (Index j = m_lines - 2; j >= 0; --j) {
            lineBuffer.setZero();
            subtractProduct(m_above, j, z.data() + B * m_width * (j + 1), lineBuffer.data());
            solveLine(j, lineBuffer.data());
            z.segment(B * m_width * j, B * m_width) += lineBuffer;
        }
        countFlops((24 * B - 1) * r.size());
    }

    /// Δ with the chosen ones of L and U.
    [[nodiscard]] SparseMatrix toSparse(bool withBelow, bool withAbove) const
    {
        std::vector<Triplet> entries;
        const auto add = [&](const std::vector<Row>& rows, Index lineOffset) {
            for (Index p = 0; p < std::ssize(rows); ++p) {
                for (int k = 0; k < 3 * B * B; ++k) {
                    const int place = k / (B * B);
                    if (const double value = rows[p][place](k / B % B, k % B); value != 0) {
                        entries.push_back(
                            {static_cast<int>(B * p + k / B % B),
                             static_cast<int>(B * (p + lineOffset * m_width + place - 1) + k % B), value});
                    }
                }
            }
        };
        add(m_delta, 0);
        if (withBelow) {
            add(m_below, -1);
        }
        if (withAbove) {
            add(m_above, 1);
        }
        return fromTriplets(B * m_width * m_lines, B * m_width * m_lines, entries);
    }

private:
    /// The couplings to the nodes i − 1, i and i + 1 of some line.
    using Row = std::array<Block, 3>;
    using Values = Eigen::Matrix<double, B, 1>;

    static Row zeroRow() { return {Block::Zero(), Block::Zero(), Block::Zero()}; }

    /// Entries beyond the nine points stay out of the factors and act through the residual.
    void gather(const Operator& a, bool separately)
    {
        const std::array targets = {&m_below, &m_delta, &m_above};
        for (Index i = 0; i < a.size(); ++i) {
            const Node node = a.grid()->node(i / B);
            const SparseRow row = rowOf(a.sparse(), i);
            for (std::size_t k = 0; k < row.size(); ++k) {
                const Node offset = a.grid()->node(row.columns[k] / B) - node;
                if (std::abs(offset[0]) <= 1 && std::abs(offset[1]) <= 1 &&
                    (!separately || i % B == row.columns[k] % B)) {
                    (*targets[offset[1] + 1])[i / B][offset[0] + 1](i % B, row.columns[k] % B) =
                        row.values[k];
                }
            }
        }
    }

    /// g_i = (d_i − l_i g_{i−1} u_{i−1})⁻¹
    void factorLine(const Operator& a, Index j)
    {
        for (Index i = 0, p = j * m_width; i < m_width; ++i, ++p) {
            const Block& diagonal = m_delta[p][1];
            Block pivot = i == 0
                              ? diagonal
                              : Block(diagonal - m_delta[p][0] * m_inversePivots[p - 1] * m_delta[p - 1][2]);
            // Relative to the sizes of the rows, so that scaling an equation changes nothing.
            const double scale = diagonal.cwiseAbs().rowwise().sum().prod();
            if (a.nullSpace().right.isAnchor(B * p + B - 1) &&
                std::abs(pivot.determinant()) <= 1e-9 * scale) {
                pivot =
                    a.sparse().coeff(B * p, B * p) * Block::Identity(); // M is exact, and so singular too.
            }
            m_inversePivots[p] = pivot.inverse();
            if (std::abs(pivot.determinant()) <= 1e-15 * scale || !m_inversePivots[p].allFinite()) {
                throw Breakdown({"zero-pivot",
                                 "ILLU meets a singular pivot in " + a.describeRow(B * p) +
                                     ". Try upwind differences, or ILUT.",
                                 B * p + 1});
            }
        }
    }

    [[nodiscard]] Block& q(Index row, Index column) { return m_inverse[row][column - row + 3]; }

    /// The seven central diagonals of Q = Δ_j⁻¹, which is what 9-point rows need.
    void invertBandOfLine(Index j)
    {
        const Row* const rows = &m_delta[j * m_width];
        const Block* const g = &m_inversePivots[j * m_width];
        q(m_width - 1, m_width - 1) = g[m_width - 1];
        for (Index i = m_width - 2; i >= 0; --i) {
            const Block gu = g[i] * rows[i][2];
            const Block lg = rows[i + 1][0] * g[i];
            for (Index far = i + 1; far <= std::min(i + 3, m_width - 1); ++far) {
                q(i, far) = -gu * q(i + 1, far);
                q(far, i) = -q(far, i + 1) * lg;
            }
            q(i, i) = g[i] - gu * q(i + 1, i);
        }
    }

    /// Δ_j −= tridiag(L_j Q U_{j−1})
    void subtractFromLine(Index j)
    {
        const auto first = [](Index i) { return std::max<Index>(i, 0); };
        const auto last = [this](Index i) { return std::min(i, m_width - 1); };
        for (Index i = 0; i < m_width; ++i) {
            for (Index k = first(i - 2); k <= last(i + 2); ++k) {
                Block lq = Block::Zero();
                for (Index p = first(i - 1); p <= last(i + 1); ++p) {
                    lq += m_below[j * m_width + i][p - i + 1] * q(p, k);
                }
                for (Index m = first(std::max(i, k) - 1); m <= last(std::min(i, k) + 1); ++m) {
                    m_delta[j * m_width + i][m - i + 1] -= lq * m_above[(j - 1) * m_width + k][m - k + 1];
                }
            }
        }
    }

    /// target −= (line j of `rows`) · source
    void subtractProduct(const std::vector<Row>& rows, Index j, const double* source, double* target) const
    {
        for (Index i = 0; i < m_width; ++i) {
            for (Index k = std::max<Index>(i - 1, 0); k <= std::min(i + 1, m_width - 1); ++k) {
                Values::Map(target + B * i) -= rows[j * m_width + i][k - i + 1] * Values::Map(source + B * k);
            }
        }
    }

    /// x ← Δ_j⁻¹ x
    void solveLine(Index j, double* x) const
    {
        const Row* const rows = &m_delta[j * m_width];
        const Block* const g = &m_inversePivots[j * m_width];
        Values carried = Values::Zero();
        for (Index i = 0; i < m_width; ++i) {
            carried = g[i] * Values(Values::Map(x + B * i) - rows[i][0] * carried);
            Values::Map(x + B * i) = carried;
        }
        for (Index i = m_width - 2; i >= 0; --i) {
            carried = Values::Map(x + B * i) - g[i] * Values(rows[i][2] * carried);
            Values::Map(x + B * i) = carried;
        }
    }

    Index m_width;
    Index m_lines;
    std::vector<Row> m_below;
    std::vector<Row> m_delta;
    std::vector<Row> m_above;
    std::vector<Block> m_inversePivots;
    std::vector<std::array<Block, 7>> m_inverse;
};

} // namespace solverscope
