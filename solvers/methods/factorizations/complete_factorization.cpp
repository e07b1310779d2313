#include "solvers/methods/factorizations/complete_factorization.h"

#include "solvers/linalg/lapack.h"
#include "solvers/linalg/node_blocks.h"
#include "solvers/linalg/scaling.h"
#include "solvers/platform/monitor.h"

#include <cholmod.h>
#include <umfpack.h>

#include <array>
#include <mutex>
#include <new>
#include <stdexcept>

namespace solverscope {
namespace {

using Long = SuiteSparse_long;

/// Compressed lines with SuiteSparse's indices.
struct LongLines {
    LongLines(Index lines, Index entries) : starts(lines + 1), indices(entries + 1), values(entries + 1) {}

    explicit LongLines(const SparseMatrix& a)
        : starts(a.outerIndexPtr(), a.outerIndexPtr() + a.rows() + 1),
          indices(a.innerIndexPtr(), a.innerIndexPtr() + a.nonZeros()),
          values(a.valuePtr(), a.valuePtr() + a.nonZeros())
    {
    }

    [[nodiscard]] Long size() const { return std::ssize(starts) - 1; }

    /// The lines as the rows of a matrix, without the diagonal and with entry (i, j) multiplied by `scale(i,
    /// j)`.
    template <class Scale>
    [[nodiscard]] SparseMatrix offDiagonal(const Scale& scale) const
    {
        SparseBuilder builder(size(), size(), starts.back());
        for (Long i = 0; i < size(); ++i) {
            for (Long k = starts[i]; k < starts[i + 1]; ++k) {
                if (indices[k] != i) {
                    builder.append(static_cast<int>(indices[k]), values[k] * scale(i, indices[k]));
                }
            }
            builder.finishRow();
        }
        return builder.take();
    }

    std::vector<Long> starts;
    std::vector<Long> indices;
    std::vector<double> values;
};

class Cholmod : public SymbolicFactorization {
public:
    /// Without an `order`, it takes minimum degree or, with `mayDissect`, the better of that and METIS.
    Cholmod(const SparseMatrix& a, bool mayDissect, std::vector<Long> order = {})
        : m_lines(a), m_sign(a.coeff(0, 0) < 0 ? -1 : 1)
    {
        Vector::Map(m_lines.values.data(), a.nonZeros()) *= m_sign;
        m_matrix.nrow = m_matrix.ncol = a.rows();
        m_matrix.nzmax = a.nonZeros();
        m_matrix.p = m_lines.starts.data();
        m_matrix.i = m_lines.indices.data();
        m_matrix.x = m_lines.values.data();
        m_matrix.stype = m_matrix.sorted = m_matrix.packed = 1;
        m_matrix.itype = CHOLMOD_LONG;
        m_matrix.xtype = CHOLMOD_REAL;
        m_matrix.dtype = CHOLMOD_DOUBLE;

        cholmod_l_start(&m_common);
        m_common.print = 0;
        m_common.nmethods = mayDissect ? 2 : 1;
        m_common.method[0].ordering = order.empty() ? CHOLMOD_AMD : CHOLMOD_GIVEN;
        m_common.method[1].ordering = CHOLMOD_METIS;
        m_common.supernodal = CHOLMOD_SUPERNODAL;
        m_common.quick_return_if_not_posdef = 1;
        m_factor =
            cholmod_l_analyze_p(&m_matrix, order.empty() ? nullptr : order.data(), nullptr, 0, &m_common);
        if (m_factor == nullptr) {
            cholmod_l_finish(&m_common);
            throw std::bad_alloc();
        }
    }

    ~Cholmod() override
    {
        cholmod_l_free_factor(&m_factor, &m_common);
        cholmod_l_finish(&m_common);
    }

    [[nodiscard]] DirectCost cost() const override { return {m_common.fl, m_common.lnz}; }

    /// The order of the unknowns, if those of this matrix are nodes with so many each.
    [[nodiscard]] std::vector<Long> orderOfUnknowns(int perNode) const
    {
        std::vector<Long> order(m_factor->n * perNode);
        for (Long k = 0; k < std::ssize(order); ++k) {
            order[k] = static_cast<const Long*>(m_factor->Perm)[k / perNode] * perNode + k % perNode;
        }
        return order;
    }

    [[nodiscard]] std::optional<CompleteFactors> factorise() override
    {
        prepareLapack();
        {
            const SerialScope serial;
            cholmod_l_factorize(&m_matrix, m_factor, &m_common);
        }
        if (m_common.status < CHOLMOD_OK) {
            throw std::bad_alloc();
        }
        if (m_common.status == CHOLMOD_NOT_POSDEF) {
            return std::nullopt;
        }
        countFlops(static_cast<Index>(m_common.fl));
        const auto* order = static_cast<const Long*>(m_factor->Perm);
        const Ordering rows(order, order + m_factor->n);
        return CompleteFactors{unpacked(), rows, rows};
    }

private:
    /// ±A = C Cᵀ, and a supernode holds some columns of C as one dense block. Row j of U is ±c_jj times
    /// column j of C.
    [[nodiscard]] Factors unpacked() const
    {
        const auto* firstColumns = static_cast<const Long*>(m_factor->super);
        const auto* firstRows = static_cast<const Long*>(m_factor->pi);
        Vector pivots(m_lines.size());
        SparseBuilder upper(pivots.size(), pivots.size(), static_cast<Index>(m_common.lnz));
        for (std::size_t node = 0; node < m_factor->nsuper; ++node) {
            const Long* rows = static_cast<const Long*>(m_factor->s) + firstRows[node];
            const Long height = firstRows[node + 1] - firstRows[node];
            const double* column =
                static_cast<const double*>(m_factor->x) + static_cast<const Long*>(m_factor->px)[node];
            for (Long j = 0; j < firstColumns[node + 1] - firstColumns[node]; ++j, column += height) {
                pivots[rows[j]] = m_sign * column[j] * column[j];
                for (Long i = j + 1; i < height; ++i) {
                    if (column[i] != 0) {
                        upper.append(static_cast<int>(rows[i]), m_sign * column[j] * column[i]);
                    }
                }
                upper.finishRow();
            }
        }
        return {nullptr, std::move(pivots), share(upper.take())};
    }

    LongLines m_lines;
    double m_sign;
    cholmod_sparse m_matrix = {};
    cholmod_common m_common = {};
    cholmod_factor* m_factor = nullptr;
};

class Umfpack : public SymbolicFactorization {
public:
    explicit Umfpack(const SparseMatrix& a) : m_columns(transposed(a))
    {
        constexpr double leastDiagonalShare = 0.01;
        const bool hasStrongDiagonal =
            (diagonalOf(a).array().abs() >= leastDiagonalShare * largestInRows(a).array()).all();
        umfpack_dl_defaults(m_channel.data());
        m_channel[UMFPACK_STRATEGY] =
            hasStrongDiagonal ? UMFPACK_STRATEGY_SYMMETRIC : UMFPACK_STRATEGY_UNSYMMETRIC;
        m_channel[UMFPACK_SYM_PIVOT_TOLERANCE] = leastDiagonalShare;
        std::array<double, UMFPACK_INFO> info = {};
        require(umfpack_dl_symbolic(a.rows(), a.cols(), m_columns.starts.data(), m_columns.indices.data(),
                                    m_columns.values.data(), &m_symbolic, m_channel.data(), info.data()));
        // The counts for diagonal pivots are negative where UMFPACK has not made them.
        m_cost = info[UMFPACK_SYMMETRIC_LUNZ] >= 0
                     ? DirectCost{info[UMFPACK_SYMMETRIC_FLOPS], info[UMFPACK_SYMMETRIC_LUNZ]}
                     : DirectCost{info[UMFPACK_FLOPS_ESTIMATE],
                                  info[UMFPACK_LNZ_ESTIMATE] + info[UMFPACK_UNZ_ESTIMATE], true};
    }

    ~Umfpack() override
    {
        umfpack_dl_free_numeric(&m_numeric);
        umfpack_dl_free_symbolic(&m_symbolic);
    }

    [[nodiscard]] DirectCost cost() const override { return m_cost; }

    [[nodiscard]] std::optional<CompleteFactors> factorise() override
    {
        prepareLapack();
        std::array<double, UMFPACK_INFO> info = {};
        const Long status =
            umfpack_dl_numeric(m_columns.starts.data(), m_columns.indices.data(), m_columns.values.data(),
                               m_symbolic, &m_numeric, m_channel.data(), info.data());
        require(status);
        if (status == UMFPACK_WARNING_singular_matrix) {
            return std::nullopt;
        }
        countFlops(static_cast<Index>(info[UMFPACK_FLOPS]));
        return unpacked();
    }

private:
    static void require(Long status)
    {
        if (status == UMFPACK_ERROR_out_of_memory) {
            throw std::bad_alloc();
        }
        if (status < UMFPACK_OK) {
            throw std::runtime_error("UMFPACK has failed with the status " + std::to_string(status));
        }
    }

    /// UMFPACK factorises S⁻¹ A, with the row sums S. The factors of A are S L S⁻¹ and S U.
    [[nodiscard]] CompleteFactors unpacked()
    {
        Long n = 0;
        Long entriesOfL = 0;
        Long entriesOfU = 0;
        Long nonZeroPivots = 0;
        require(umfpack_dl_get_lunz(&entriesOfL, &entriesOfU, &n, &n, &nonZeroPivots, m_numeric));
        LongLines rowsOfL(n, entriesOfL);
        LongLines columnsOfU(n, entriesOfU);
        std::vector<Long> rows(n);
        std::vector<Long> columns(n);
        Vector pivots(n);
        Vector rowScales(n);
        Long areReciprocal = 0;
        require(umfpack_dl_get_numeric(rowsOfL.starts.data(), rowsOfL.indices.data(), rowsOfL.values.data(),
                                       columnsOfU.starts.data(), columnsOfU.indices.data(),
                                       columnsOfU.values.data(), rows.data(), columns.data(), pivots.data(),
                                       &areReciprocal, rowScales.data(), m_numeric));
        umfpack_dl_free_numeric(&m_numeric);
        const Vector s = Vector::NullaryExpr(
            n, [&](Index k) { return areReciprocal != 0 ? 1 / rowScales[rows[k]] : rowScales[rows[k]]; });
        return {{share(rowsOfL.offDiagonal([&](Long i, Long j) { return s[i] / s[j]; })),
                 pivots.cwiseProduct(s),
                 share(transposed(columnsOfU.offDiagonal([&](Long, Long i) { return s[i]; })))},
                {rows.begin(), rows.end()},
                {columns.begin(), columns.end()}};
    }

    LongLines m_columns;
    std::array<double, UMFPACK_CONTROL> m_channel = {};
    void* m_symbolic = nullptr;
    void* m_numeric = nullptr;
    DirectCost m_cost;
};

} // namespace

std::unique_ptr<SymbolicFactorization> analyseForCholesky(const SparseMatrix& a)
{
    return std::make_unique<Cholmod>(a, false);
}

std::unique_ptr<SymbolicFactorization> analyseForLargeCholesky(const SparseMatrix& a, int unknownsPerNode)
{
    const SparseMatrix nodes = blockNorms(a, unknownsPerNode);
    // Dissection takes as long as some thousand flops for each edge.
    constexpr double flopsPerEdge = 20'000;
    if (Cholmod(nodes, false).cost().flops * std::pow(unknownsPerNode, 3) <
        flopsPerEdge * static_cast<double>(nodes.nonZeros())) {
        return analyseForCholesky(a);
    }
    // METIS draws on the C library's random numbers, so two calls at once would not repeat.
    static std::mutex metis;
    const std::scoped_lock lock(metis);
    return std::make_unique<Cholmod>(a, false, Cholmod(nodes, true).orderOfUnknowns(unknownsPerNode));
}

std::unique_ptr<SymbolicFactorization> analyseForLu(const SparseMatrix& a)
{
    return std::make_unique<Umfpack>(a);
}

} // namespace solverscope
