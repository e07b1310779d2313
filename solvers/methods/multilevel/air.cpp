#include "solvers/methods/multilevel/air.h"

#include "solvers/linalg/lapack.h"
#include "solvers/linalg/scratch.h"
#include "solvers/linalg/sparse_builder.h"

#include <algorithm>
#include <cmath>
#include <ranges>

namespace solverscope {
namespace {

/// The fine unknowns j with |a_ij| ≥ 0.05 max_{k≠i} |a_ik|.
SparseMatrix strongFineSteps(const SparseMatrix& a, const Splitting& roles)
{
    Vector largest = Vector::Zero(a.rows());
    SparseMatrix steps = a;
    steps.prune([&](Index i, Index j, double value) {
        largest[i] = std::max(largest[i], i == j ? 0 : std::abs(value));
        return i != j && value != 0 && roles[j] == PointRole::Fine;
    });
    steps.prune([&](Index i, Index, double value) { return std::abs(value) >= 0.05 * largest[i]; });
    return steps;
}

/// Solves Σ_j z_j a_jk = −a_ik over the columns of `near`, and puts z there.
void solveForRestriction(const SparseMatrix& a, int i, WorkRow& near)
{
    const std::span<const int> unknowns = near.columns();
    const auto n = static_cast<int>(unknowns.size());
    for (int k = 0; k < n; ++k) {
        near[unknowns[k]] = k;
    }
    // Column j is row j of A, and the last is row i.
    DenseMatrix local = DenseMatrix::Zero(n, n + 1);
    for (int j = 0; j <= n; ++j) {
        const SparseRow row = rowOf(a, j < n ? unknowns[j] : i);
        for (std::size_t m = 0; m < row.size(); ++m) {
            if (near.contains(row.columns[m])) {
                local(std::lround(near[row.columns[m]]), j) = row.values[m];
            }
        }
    }
    std::vector<lapack_int> pivots(n);
    const bool isRegular = n == 0 || LAPACKE_dgesv_work(LAPACK_COL_MAJOR, n, 1, local.data(), n,
                                                        pivots.data(), local.col(n).data(), n) == 0;
    for (int k = 0; k < n; ++k) {
        near[unknowns[k]] = isRegular ? -local(k, n) : 0;
    }
    countFlops(Index{2} * n * n * n / 3);
}

/// Undamped Jacobi on the fine unknowns twice, and then on the coarse ones.
class FineCoarseJacobi : public Relaxation {
public:
    FineCoarseJacobi(const OperatorPtr& a, const Coarsening& split)
        : Relaxation(a), m_weights(a->inverseDiagonal())
    {
        for (int i = 0; i < a->size(); ++i) {
            (split.coarseOf[i] < 0 ? m_fine : m_coarse).push_back(i);
        }
    }

    void step(const Vector& b, Vector& x) const override { relax({&m_fine, &m_fine, &m_coarse}, b, x); }
    void reverseStep(const Vector& b, Vector& x) const override
    {
        relax({&m_coarse, &m_fine, &m_fine}, b, x);
    }

    [[nodiscard]] bool isSymmetric() const override { return false; }
    [[nodiscard]] bool isReversible() const override { return true; }
    [[nodiscard]] std::string title() const override { return "F-F-C Jacobi"; }
    [[nodiscard]] Anatomy anatomy() const override
    {
        return {.facts = {{"Step", "Jacobi on the F unknowns twice, then on the C unknowns"}}};
    }

private:
    void relax(std::initializer_list<const Ordering*> sets, const Vector& b, Vector& x) const
    {
        const SparseMatrix& a = matrix().sparse();
        Scratch change(x.size());
        for (const Ordering* set : sets) {
            Index entries = 0;
            for (const int i : *set) {
                change[i] = m_weights[i] * (b[i] - rowOf(a, i).dot(x));
                entries += std::ssize(rowOf(a, i).columns) + 1;
            }
            std::ranges::for_each(*set, [&](int i) { x[i] += change[i]; });
            countFlops(2 * entries);
        }
    }

    Vector m_weights;
    Ordering m_fine;
    Ordering m_coarse;
};

} // namespace

Transfer airTransfer(const SparseMatrix& a, const SparseMatrix& dependences, const Splitting& roles,
                     int distance)
{
    prepareLapack();
    const CoarseningPtr split = coarseningOf(roles);
    const Index count = std::ranges::count(roles, PointRole::Coarse);
    const SparseMatrix steps = strongFineSteps(a, roles);
    SparseBuilder prolongation(a.rows(), count, a.rows());
    SparseBuilder restriction(count, a.rows(), a.nonZeros());
    WorkRow near(a.cols());
    for (int i = 0; i < a.rows(); ++i) {
        int source = roles[i] == PointRole::Coarse ? i : -1;
        const SparseRow strong = rowOf(dependences, i);
        double largest = 0;
        for (std::size_t k = 0; k < strong.size() && source != i; ++k) {
            if (roles[strong.columns[k]] == PointRole::Coarse &&
                std::abs(strong.values[k]) > (1 + 1e-8) * largest) {
                largest = std::abs(strong.values[k]);
                source = strong.columns[k];
            }
        }
        if (source >= 0) {
            prolongation.append(split->coarseOf[source], 1);
        }
        prolongation.finishRow();
        if (source == i) {
            constexpr std::size_t largestNeighbourhood = 300; // Its solve costs the cube.
            for (const int j : rowOf(steps, i).columns | std::views::take(largestNeighbourhood)) {
                near.add(j, 0);
                if (distance > 1 && near.columns().size() + rowOf(steps, j).size() < largestNeighbourhood) {
                    near.add(rowOf(steps, j), 0);
                }
            }
            solveForRestriction(a, i, near);
            near.add(i, 1);
            restriction.finishRow(near);
        }
    }
    return {.prolongation = share(prolongation.take()),
            .coarsening = split,
            .restriction = share(restriction.take())};
}

SparseMatrix lumped(const SparseMatrix& a, double share)
{
    const Vector diagonal = diagonalOf(a);
    Vector moved = Vector::Zero(a.rows());
    SparseMatrix kept = a;
    kept.prune([&](Index i, Index j, double value) {
        const bool stays = i == j || std::abs(value) >= share * std::abs(diagonal[i]);
        moved[i] += stays ? 0 : value;
        return stays;
    });
    return sum(kept, diagonalMatrix(moved));
}

MethodKind fineCoarseJacobiKind()
{
    return {
        .about =
            {"fc-jacobi", "F-F-C Jacobi",
             "Jacobi on the fine unknowns of a C/F split twice, then on the coarse ones; AIR's smoother."},
        .build = [](const Settings&, const MethodContext& context) {
            const bool hasSplit = context.coarsening && context.coarsening->kind == Coarsening::Kind::Split &&
                                  std::ssize(context.coarsening->coarseOf) == context.matrix->size();
            const CoarseningPtr split =
                hasSplit ? context.coarsening
                         : coarseningOf(firstPass(strongDependences(context.matrix->sparse(), 0.3),
                                                  Ties::LowestIndex));
            return std::make_shared<FineCoarseJacobi>(context.matrix, *split);
        }};
}

} // namespace solverscope
