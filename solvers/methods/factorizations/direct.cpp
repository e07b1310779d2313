#include "solvers/methods/factorizations/direct.h"

#include "solvers/linalg/ordering.h"
#include "solvers/platform/errors.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <Eigen/SparseCholesky>
#include <Eigen/SparseLU>
#include <fmt/format.h>

#include <cmath>

namespace solverscope {
namespace {

using ColumnMatrix = Eigen::SparseMatrix<double>;

/// A itself, or for singular A the matrix whose last row and column are those of the identity.
ColumnMatrix regularised(const Operator& a)
{
    ColumnMatrix matrix = a.sparse();
    if (a.isSingular()) {
        const Index last = a.size() - 1;
        matrix.prune([last](Index row, Index column, double) { return row != last && column != last; });
        matrix.coeffRef(last, last) = last > 0 && matrix.coeff(0, 0) < 0 ? -1 : 1;
        matrix.makeCompressed();
    }
    return matrix;
}

/// Refuses a factorisation that cannot fit. The counts are those of nested dissection, scaled to what
/// minimum degree gives on the Laplacian.
void requireRoomForFactors(const Operator& a)
{
    if (const Grid* grid = a.grid(); grid != nullptr && grid->dim > 1) {
        const auto n = static_cast<double>(a.size());
        const double entriesOfL = grid->dim == 2 ? 2.5 * n * std::log2(n) : 2 * std::pow(n, 1.5);
        requireRoomForMatrix(entriesOfL * (a.isSymmetric() ? 1 : 4), "method", "a direct solve on this grid");
    }
}

class Direct : public Method {
public:
    using Method::Method;

    void apply(const Vector& r, Vector& z) const final
    {
        solve(r, z);
        if (matrix().isSingular()) {
            z[z.size() - 1] = 0;
        }
        countFlops(2 * entries());
    }

    [[nodiscard]] bool isSymmetric() const final { return true; }
    [[nodiscard]] std::string title() const final { return "direct solve"; }

protected:
    virtual void solve(const Vector& r, Vector& z) const = 0;
    /// Of L and U together.
    [[nodiscard]] virtual Index entries() const = 0;

    [[nodiscard]] std::vector<Fact> factsFor(const std::string& algorithm) const
    {
        const double growth = static_cast<double>(entries()) / static_cast<double>(matrix().nonZeros());
        return {
            {"Step", "x += A⁻¹ (b − Ax)"},
            {"Factors", algorithm},
            {"Entries", fmt::format("{} in L and U, {:.1f} × those of A", formatCount(entries()), growth)}};
    }

    /// L + U, L and U, with fill measured against the matrix that was factorised.
    static std::vector<NamedMatrix> matricesOf(const std::function<SparsePtr()>& l,
                                               const std::function<SparsePtr()>& u,
                                               const std::function<SparsePtr()>& ordered)
    {
        const auto both = [l, u] { return share(sum(l()->triangularView<Eigen::StrictlyLower>(), *u())); };
        return {{"LU", "L + U", both, ordered},
                {"L", "L", l, ordered},
                {"U", "U", u, ordered},
                {"ordered", "A reordered", ordered}};
    }
};

class SparseCholesky : public Direct {
public:
    SparseCholesky(const OperatorPtr& a, const ColumnMatrix& matrix) : Direct(a), m_factors(matrix)
    {
        if (m_factors.info() == Eigen::Success) {
            const ColumnMatrix& lower = m_factors.matrixL().nestedExpression();
            for (Index j = 0; j < lower.cols(); ++j) {
                countFlops(lower.col(j).nonZeros() * (lower.col(j).nonZeros() + 2));
            }
        }
    }

    /// Without pivoting, the factorisation is stable only for a definite matrix.
    [[nodiscard]] bool isDefinite() const
    {
        return m_factors.info() == Eigen::Success &&
               (m_factors.vectorD().minCoeff() > 0 || m_factors.vectorD().maxCoeff() < 0);
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        const auto l = [this] {
            return share(
                sum(m_factors.matrixL().nestedExpression(), diagonalMatrix(Vector::Ones(matrix().size()))));
        };
        const auto u = [this, l] {
            return share(product(diagonalMatrix(m_factors.vectorD()), transposed(*l())));
        };
        const auto ordered = [this] {
            const auto& indices = m_factors.permutationPinv().indices();
            const Ordering order(indices.begin(), indices.end());
            return share(submatrix(matrix().sparse(), order, order));
        };
        return {.matrices = matricesOf(l, u, ordered),
                .facts = factsFor("Cholesky, in minimum degree order"),
                .storedEntries = entries() / 2,
                .order = Ordering(m_factors.permutationPinv().indices().begin(),
                                  m_factors.permutationPinv().indices().end())};
    }

private:
    void solve(const Vector& r, Vector& z) const override { z = m_factors.solve(r); }

    [[nodiscard]] Index entries() const override
    {
        return 2 * m_factors.matrixL().nestedExpression().nonZeros() + matrix().size();
    }

    Eigen::SimplicialLDLT<ColumnMatrix> m_factors;
};

class PivotedLu : public Direct {
public:
    PivotedLu(const OperatorPtr& a, const ColumnMatrix& matrix) : Direct(a)
    {
        requireEntryInEveryLine(matrix);
        m_factors.compute(matrix);
        if (m_factors.info() != Eigen::Success) {
            throw Breakdown({"singular",
                             "The direct solver meets a zero pivot that no row exchange avoids, so the "
                             "matrix is singular. Check for a missing boundary condition."});
        }
        // Eigen keeps no count; this is exact for columns of equal length.
        countFlops(2 * (m_factors.nnzL() / a->size()) * m_factors.nnzU());
    }

    [[nodiscard]] Anatomy anatomy() const override
    {
        const auto ordered = [this] {
            return share(submatrix(matrix().sparse(), orderOf(m_factors.rowsPermutation()),
                                   orderOf(m_factors.colsPermutation())));
        };
        return {.matrices = matricesOf([this] { return triangle(true); }, [this] { return triangle(false); },
                                       ordered),
                .facts = factsFor("LU with row pivoting"),
                .storedEntries = entries(),
                .order = std::nullopt};
    }

private:
    using Lu = Eigen::SparseLU<ColumnMatrix>;

    void requireEntryInEveryLine(const ColumnMatrix& regular) const
    {
        const Vector ones = Vector::Ones(regular.rows());
        const Vector least = (regular.cwiseAbs() * ones).cwiseMin(regular.cwiseAbs().transpose() * ones);
        if (Index line = 0; least.minCoeff(&line) == 0) {
            throw Breakdown(
                {"singular",
                 fmt::format("Row or column {} is empty, so the matrix is singular and the direct "
                             "solver meets a zero pivot.",
                             line + 1),
                 line + 1});
        }
    }

    static Ordering orderOf(const Lu::PermutationType& permutation)
    {
        const Lu::PermutationType inverse = permutation.inverse();
        return {inverse.indices().begin(), inverse.indices().end()};
    }

    /// Eigen stores L in supernodes, which also hold the part of U on and near the diagonal.
    [[nodiscard]] SparsePtr triangle(bool lower) const
    {
        const auto stored = m_factors.matrixU();
        std::vector<Eigen::Triplet<double>> entries;
        for (int j = 0; j < matrix().size(); ++j) {
            for (Lu::SCMatrix::InnerIterator entry(stored.m_mapL, j); entry; ++entry) {
                if ((entry.row() > j) == lower && entry.value() != 0) {
                    entries.emplace_back(entry.row(), j, entry.value());
                }
            }
            if (lower) {
                entries.emplace_back(j, j, 1.0);
                continue;
            }
            for (std::remove_cvref_t<decltype(stored.m_mapU)>::InnerIterator entry(stored.m_mapU, j); entry;
                 ++entry) {
                if (entry.value() != 0) {
                    entries.emplace_back(entry.row(), j, entry.value());
                }
            }
        }
        SparseMatrix factor(matrix().size(), matrix().size());
        factor.setFromTriplets(entries.begin(), entries.end());
        return share(std::move(factor));
    }

    void solve(const Vector& r, Vector& z) const override { z = m_factors.solve(r); }
    [[nodiscard]] Index entries() const override
    {
        return m_factors.nnzL() + m_factors.nnzU() - matrix().size();
    }

    Lu m_factors;
};

} // namespace

MethodPtr directSolver(const OperatorPtr& a)
{
    requireRoomForFactors(*a);
    const ColumnMatrix matrix = regularised(*a);
    if (a->isSymmetric()) {
        if (auto cholesky = std::make_shared<SparseCholesky>(a, matrix); cholesky->isDefinite()) {
            return cholesky;
        }
    }
    checkpoint();
    return std::make_shared<PivotedLu>(a, matrix);
}

MethodKind directKind()
{
    return {
        .about = {"direct", "Direct solve", "B = A⁻¹, by a complete sparse factorisation."},
        .build = [](const Settings&, const MethodContext& context) { return directSolver(context.matrix); }};
}

} // namespace solverscope
