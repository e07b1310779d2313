#include "solvers/core/method.h"
#include "solvers/linalg/lapack.h"
#include "solvers/linalg/sparse_builder.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

namespace solverscope {
namespace {

/// Row k of K minimises ‖K_k A − e_k‖₂ over row k of `pattern`: the least-squares problems of Grote and
/// Huckle, "Parallel preconditioning with sparse approximate inverses" (1997), on a fixed pattern.
SparseMatrix leftInverse(const SparseMatrix& a, const SparseMatrix& pattern)
{
    prepareLapack();
    SparseBuilder inverse(a.rows(), a.cols(), pattern.nonZeros());
    WorkRow place(a.cols()); // The equation that each column of A has become.
    for (int k = 0; k < a.rows(); ++k) {
        checkpoint();
        const std::span<const int> unknowns = rowOf(pattern, k).columns;
        place.add(k, 0);
        for (const int row : unknowns) {
            for (const int column : rowOf(a, row).columns) {
                place.add(column, place.contains(column) ? 0 : static_cast<double>(place.columns().size()));
            }
        }
        const auto n = static_cast<int>(unknowns.size());
        const int m = std::max(static_cast<int>(place.columns().size()), n);
        if (static_cast<double>(m) * n * n > 1e10) {
            throw InputError(
                "method",
                fmt::format("line {} of the SPAI pattern has {} entries, which is too dense; use ilut", k + 1,
                            n));
        }
        DenseMatrix system = DenseMatrix::Zero(m, n);
        for (int j = 0; j < n; ++j) {
            const SparseRow row = rowOf(a, unknowns[j]);
            for (std::size_t e = 0; e < row.size(); ++e) {
                system(static_cast<Index>(place[row.columns[e]]), j) = row.values[e];
            }
        }
        Vector solution = Vector::Unit(m, 0);
        std::vector<int> pivots(n, 0);
        int rank = 0;
        LAPACKE_dgelsy(LAPACK_COL_MAJOR, m, n, 1, system.data(), m, solution.data(), m, pivots.data(), 1e-13,
                       &rank);
        for (int j = 0; j < n; ++j) {
            inverse.append(unknowns[j], solution[j]);
        }
        inverse.finishRow();
        place.clear();
        countFlops(Index{2} * m * n * n);
    }
    return inverse.take();
}

class Spai : public Method {
public:
    Spai(const OperatorPtr& a, int level, bool byRows) : Method(a), m_byRows(byRows)
    {
        const SparseMatrix oriented = byRows ? a->sparse() : transposed(a->sparse());
        SparseMatrix pattern = sum(oriented, diagonalMatrix(Vector::Ones(a->size())));
        for (int k = 0; k < level; ++k) {
            product(pattern, oriented).swap(pattern);
        }
        SparseMatrix inverse = leftInverse(oriented, pattern);
        m_inverse = byRows ? share(std::move(inverse)) : share(transposed(inverse));
    }

    void apply(const Vector& r, Vector& z) const override { multiply(*m_inverse, r, z); }
    [[nodiscard]] bool isSymmetric() const override { return false; }
    [[nodiscard]] std::string title() const override { return "SPAI"; }

    [[nodiscard]] Anatomy anatomy() const override
    {
        const auto original = [this] { return matrix().sharedSparse(); };
        const auto defect = [this] {
            const SparseMatrix& a = matrix().sparse();
            return share(sum(m_byRows ? product(*m_inverse, a) : product(a, *m_inverse),
                             diagonalMatrix(Vector::Ones(a.rows())), -1));
        };
        return {
            .matrices = {{"K", "K ≈ A⁻¹", [this] { return m_inverse; }, original},
                         {"remainder", m_byRows ? "KA − I" : "AK − I", defect, original}},
            .facts = {{"Step", "x += K (b − Ax)"},
                      {"K", fmt::format("{} entries, least squares by {}", formatCount(m_inverse->nonZeros()),
                                        m_byRows ? "rows" : "columns")}},
            .storedEntries = m_inverse->nonZeros()};
    }

private:
    bool m_byRows;
    SparsePtr m_inverse;
};

} // namespace

MethodKind spaiKind()
{
    return {
        .about = {"spai",
                  "SPAI",
                  "A sparse approximate inverse: least squares by columns, or by rows for use on the left.",
                  {Parameter::integer("level", "Level", 0, {0, 5},
                                      "0 takes the pattern of A, 1 that of A², and so on.")}},
        .build = [](const Settings& settings, const MethodContext& context) {
            return std::make_shared<Spai>(context.matrix, settings.integer("level"), context.isOnLeft);
        }};
}

} // namespace solverscope
