#include "solvers/methods/factorizations/direct.h"

#include "solvers/core/breakdown.h"
#include "solvers/linalg/ordering.h"
#include "solvers/linalg/scratch.h"
#include "solvers/platform/memory.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/text.h"

#include <fmt/format.h>

#include <algorithm>

namespace solverscope {
namespace {

SparsePtr regularised(const Operator& a)
{
    const auto& [right, left] = a.nullSpace();
    return withAnchorsHeld(a.sharedSparse(), left.value_or(right).anchors(), right.anchors());
}

bool mayBeDefinite(const Operator& a, const SparseMatrix& regular)
{
    const Vector diagonal = diagonalOf(regular);
    return (diagonal.minCoeff() > 0 || diagonal.maxCoeff() < 0) && a.isSymmetric();
}

void requireEntryInEveryLine(const SparseMatrix& a)
{
    const Vector ones = Vector::Ones(a.rows());
    const Vector least = (a.cwiseAbs() * ones).cwiseMin(a.cwiseAbs().transpose() * ones);
    if (Index line = 0; least.minCoeff(&line) == 0) {
        throw Breakdown({"singular",
                         fmt::format("Row or column {} is empty, so the matrix is singular and the direct "
                                     "solver meets a zero pivot.",
                                     line + 1),
                         line + 1});
    }
}

class Direct : public Method {
public:
    Direct(const OperatorPtr& a, CompleteFactors complete)
        : Method(a), m_factors(std::move(complete.factors)), m_rows(std::move(complete.rows)),
          m_columns(std::move(complete.columns))
    {
    }

    void apply(const Vector& r, Vector& z) const override
    {
        Scratch y(r.size());
        for (Index i = 0; i < y.size(); ++i) {
            y[i] = r[m_rows[i]];
        }
        isCholesky() ? solveLowerByColumns(y) : m_factors.solveLower(y);
        m_factors.solveUpper(y);
        for (Index i = 0; i < y.size(); ++i) {
            z[m_columns[i]] = y[i];
        }
        for (const int anchor : matrix().nullSpace().right.anchors()) {
            z[anchor] = 0;
        }
    }

    [[nodiscard]] bool isSymmetric() const override { return true; }
    [[nodiscard]] std::string title() const override { return "direct solve"; }

    [[nodiscard]] Anatomy anatomy() const override
    {
        const auto ordered = [this] { return share(submatrix(matrix().sparse(), m_rows, m_columns)); };
        const Index entries = (isCholesky() ? m_factors.upper : m_factors.lower)->nonZeros() +
                              matrix().size() + m_factors.upper->nonZeros();
        const double growth = static_cast<double>(entries) / static_cast<double>(matrix().nonZeros());
        return {.matrices = {{"LU", "L + U",
                              [this] { return share(sum(*bothFactors().lower, m_factors.u())); }, ordered},
                             {"L", "L", [this] { return share(bothFactors().l()); }, ordered},
                             {"U", "U", [this] { return share(m_factors.u()); }, ordered},
                             {"ordered", "A reordered", ordered}},
                .facts = {{"Step", "x += A⁻¹ (b − Ax)"},
                          {"Factors",
                           isCholesky() ? "Cholesky, in a fill-reducing order" : "LU with row pivoting"},
                          {"Entries",
                           fmt::format("{} in L and U, {:.1f} × those of A", formatCount(entries), growth)}},
                .storedEntries = isCholesky() ? entries / 2 : entries,
                .order = m_rows == m_columns ? std::optional(m_rows) : std::nullopt};
    }

private:
    [[nodiscard]] bool isCholesky() const { return !m_factors.lower; }

    /// Column i of L is row i of U over its pivot.
    void solveLowerByColumns(Vector& x) const
    {
        for (Index i = 0; i < x.size(); ++i) {
            const SparseRow row = rowOf(*m_factors.upper, i);
            const double multiplier = x[i] / m_factors.pivots[i];
            for (std::size_t k = 0; k < row.size(); ++k) {
                x[row.columns[k]] -= multiplier * row.values[k];
            }
        }
        countFlops(2 * m_factors.upper->nonZeros() + x.size());
    }

    [[nodiscard]] Factors bothFactors() const
    {
        return {isCholesky() ? share(transposed(product(diagonalMatrix(m_factors.pivots.cwiseInverse()),
                                                        *m_factors.upper)))
                             : m_factors.lower,
                m_factors.pivots, m_factors.upper};
    }

    Factors m_factors;
    Ordering m_rows;
    Ordering m_columns;
};

/// What UMFPACK's analysis itself takes, in the time of flops. It bounds the pattern of AᵀA, so a dense row
/// costs the square of its length.
double flopsToAnalyseForLu(const SparseMatrix& a)
{
    constexpr double flopsPerPair = 10;
    double pairs = 0;
    for (Index i = 0; i < a.rows(); ++i) {
        pairs += std::pow(static_cast<double>(rowOf(a, i).size()), 2);
    }
    return flopsPerPair * pairs;
}

/// For a solve that was asked for. One within a budget is not worth the search for a better order.
std::unique_ptr<SymbolicFactorization> analyseThoroughly(const Operator& a, const SparseMatrix& regular)
{
    constexpr Index leastEntries = 100'000;
    return regular.nonZeros() < leastEntries
               ? analyseForCholesky(regular)
               : analyseForLargeCholesky(regular, a.structure().isByField ? 1 : a.unknownsPerNode());
}

/// Null if a factorisation that is needed would take more than `mostFlops`.
MethodPtr factorised(const OperatorPtr& a, double mostFlops)
{
    const SparsePtr regular = regularised(*a);
    requireEntryInEveryLine(*regular);
    if (bandwidth(*regular) == 0) {
        const Ordering rows = naturalOrder(a->size());
        return std::make_shared<Direct>(
            a, CompleteFactors{
                   {nullptr, diagonalOf(*regular), share(SparseMatrix(a->size(), a->size()))}, rows, rows});
    }
    for (const bool byCholesky : {true, false}) {
        if (byCholesky && !mayBeDefinite(*a, *regular)) {
            continue;
        }
        if (!byCholesky && flopsToAnalyseForLu(*regular) > mostFlops) {
            return nullptr;
        }
        checkpoint();
        const auto symbolic = !byCholesky             ? analyseForLu(*regular)
                              : std::isinf(mostFlops) ? analyseThoroughly(*a, *regular)
                                                      : analyseForCholesky(*regular);
        const DirectCost cost = symbolic->cost();
        if (cost.flops > mostFlops) {
            return nullptr;
        }
        if (!cost.isUpperBound) {
            // The library's copy lives until ours is made.
            requireRoomForMatrix(cost.entries, "method", "the factors of a direct solve", 2);
        }
        checkpoint();
        if (std::optional<CompleteFactors> complete = symbolic->factorise()) {
            return std::make_shared<Direct>(a, std::move(*complete));
        }
    }
    throw Breakdown({"singular", "The direct solver meets a zero pivot that no row exchange avoids, so the "
                                 "matrix is singular. Check for a missing boundary condition."});
}

} // namespace

SparsePtr withAnchorsHeld(const SparsePtr& a, const Ordering& equations, const Ordering& anchors)
{
    if (anchors.empty()) {
        return a;
    }
    // The sign of the diagonal is kept, so that a negative definite matrix stays so.
    const double one = diagonalOf(*a).sum() < 0 ? -1 : 1;
    SparseBuilder builder(a->rows(), a->cols(), a->nonZeros());
    for (Index i = 0, held = 0; i < a->rows(); ++i) {
        const SparseRow row = rowOf(*a, i);
        const bool isReplaced = held < std::ssize(equations) && equations[held] == i;
        if (isReplaced) {
            builder.append(anchors[held++], one);
        }
        for (std::size_t k = 0; k < row.size() && !isReplaced; ++k) {
            if (!std::ranges::binary_search(anchors, row.columns[k])) {
                builder.append(row.columns[k], row.values[k]);
            }
        }
        builder.finishRow();
    }
    return share(builder.take());
}

MethodPtr directSolver(const OperatorPtr& a)
{
    return factorised(a, INFINITY);
}

MethodPtr directSolverWithin(const DirectBudget& budget, const OperatorPtr& a)
{
    try {
        return a->nonZeros() <= budget.nonZeros ? factorised(a, budget.flops) : nullptr;
    } catch (const Breakdown&) {
        return nullptr;
    }
}

DirectCost directCostOf(const Operator& a)
{
    const SparsePtr regular = regularised(a);
    return (mayBeDefinite(a, *regular) ? analyseForCholesky(*regular) : analyseForLu(*regular))->cost();
}

bool isDirectSolveWithin(const DirectBudget& budget, const Operator& a)
{
    return a.nonZeros() <= budget.nonZeros &&
           (mayBeDefinite(a, a.sparse()) || flopsToAnalyseForLu(a.sparse()) <= budget.flops) &&
           directCostOf(a).flops <= budget.flops;
}

MethodKind directKind()
{
    return {
        .about = {"direct", "Direct solve", "B = A⁻¹, by a complete sparse factorisation."},
        .build = [](const Settings&, const MethodContext& context) { return directSolver(context.matrix); },
        .petsc = petscLu};
}

} // namespace solverscope
