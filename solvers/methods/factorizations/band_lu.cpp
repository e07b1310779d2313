#include "solvers/core/breakdown.h"
#include "solvers/linalg/lapack.h"
#include "solvers/linalg/scratch.h"
#include "solvers/methods/factorizations/direct.h"
#include "solvers/methods/factorizations/incomplete_factorization.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

/// LAPACK's band Cholesky where A is symmetric positive definite, and its band LU with row pivoting
/// otherwise.
class BandLu : public Method {
public:
    explicit BandLu(OrderedMatrix a)
        : Method(a.source()), m_a(std::move(a)), m_size(static_cast<int>(matrix().size())),
          m_width(static_cast<int>(bandwidth(m_a.sparse()))),
          m_anchors(matrix().nullSpace().right.endsIn(m_a.order()))
    {
        prepareLapack();
        if (matrix().isSymmetric()) {
            gather(0, m_width);
            m_isCholesky =
                LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'U', m_size, m_width, m_band.data(), m_width + 1) == 0;
        }
        if (!m_isCholesky) {
            gather(m_width, 2 * m_width); // Pivoting doubles the upper half-width.
            m_pivots.resize(m_size);
            if (const int step = LAPACKE_dgbtrf_work(LAPACK_COL_MAJOR, m_size, m_size, m_width, m_width,
                                                     m_band.data(), 3 * m_width + 1, m_pivots.data());
                step > 0) {
                const Index row = m_a.sourceRow(step - 1);
                throw Breakdown({"singular",
                                 "Band LU meets a zero pivot in " + matrix().describeRow(row) +
                                     " that no row exchange avoids, so the matrix is singular.",
                                 row + 1});
            }
        }
        countFlops(Index{m_isCholesky ? 1 : 2} * m_size * m_width * m_width);
    }

    void apply(const Vector& r, Vector& z) const override
    {
        Scratch y(m_size);
        m_a.toOrdered(r, y);
        for (const int anchor : m_anchors) {
            y[anchor] = 0;
        }
        if (m_isCholesky) {
            LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'U', m_size, m_width, 1, m_band.data(), m_width + 1,
                                y.data(), m_size);
        } else {
            LAPACKE_dgbtrs_work(LAPACK_COL_MAJOR, 'N', m_size, m_width, m_width, 1, m_band.data(),
                                3 * m_width + 1, m_pivots.data(), y.data(), m_size);
        }
        m_a.fromOrdered(y, z);
        countFlops((m_isCholesky ? 4 : 2) * m_band.size());
    }

    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override { return m_isCholesky ? "band Cholesky" : "band LU"; }

    [[nodiscard]] Anatomy anatomy() const override
    {
        return {.matrices = {{"LU", m_isCholesky ? "U = Lᵀ" : "U and multipliers",
                              [this] { return share(storedBand()); }, [this] { return m_a.sharedSparse(); }}},
                .facts = {{"Step", "x += A⁻¹ (b − Ax)"},
                          {"Half-width", formatCount(m_width)},
                          {"Band", formatBytes(sizeof(double) * static_cast<double>(m_band.size()))}},
                .storedEntries = m_band.size() * 2 / 3, // Without indices.
                .order = m_a.order()};
    }

private:
    void gather(int below, int above)
    {
        requireRoomForMatrix((below + above + 1.0) * m_size, "method",
                             fmt::format("a band of half-width {}", m_width).c_str());
        m_band.setZero(below + above + 1, m_size);
        const SparsePtr regular = withAnchorsHeld(m_a.sharedSparse(), m_anchors, m_anchors);
        for (int i = 0; i < m_size; ++i) {
            const SparseRow row = rowOf(*regular, i);
            for (std::size_t k = 0; k < row.size(); ++k) {
                if (const int j = row.columns[k]; i - j <= below) {
                    m_band(above + i - j, j) = row.values[k];
                }
            }
        }
    }

    [[nodiscard]] SparseMatrix storedBand() const
    {
        const int above = m_isCholesky ? m_width : 2 * m_width;
        SparseBuilder builder(m_size, m_size);
        for (int i = 0; i < m_size; ++i) {
            for (int j = std::max(0, i - (m_isCholesky ? 0 : m_width)); j <= std::min(i + above, m_size - 1);
                 ++j) {
                if (const double value = m_band(above + i - j, j); value != 0) {
                    builder.append(j, value);
                }
            }
            builder.finishRow();
        }
        return builder.take();
    }

    OrderedMatrix m_a;
    int m_size;
    int m_width;
    /// The places, in the order of elimination, of the unknowns that are held at zero.
    Ordering m_anchors;
    bool m_isCholesky = false;
    DenseMatrix m_band;
    std::vector<int> m_pivots;
};

} // namespace

MethodKind bandLuKind()
{
    return {.about = {"band-lu",
                      "Band LU",
                      "B = A⁻¹ by elimination within the band, at a cost of n · half-width².",
                      {orderingParameter()}},
            .build =
                [](const Settings& settings, const MethodContext& context) {
                    return std::make_shared<BandLu>(orderedAsAsked(settings, context.matrix));
                },
            .petsc = petscLu};
}

} // namespace solverscope
