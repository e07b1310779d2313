#include "solvers/methods/factorizations/block_ilut.h"

#include "solvers/core/breakdown.h"
#include "solvers/linalg/ordering.h"
#include "solvers/methods/factorizations/incomplete_factorization.h"
#include "solvers/platform/monitor.h"
#include "solvers/platform/parallel.h"

#include <fmt/format.h>

#include <numeric>

namespace solverscope {
namespace {

Ordering indicesFrom(Index first, Index end)
{
    Ordering indices(end - first);
    std::iota(indices.begin(), indices.end(), static_cast<int>(first));
    return indices;
}

struct FactorisedBlock {
    /// The block's unknowns, in the order of elimination.
    Ordering unknowns;
    Factors factors;
    /// C = L⁻¹ A_iΓ and B = A_Γi U⁻¹, with Γ in its natural order.
    SparsePtr right = {};
    SparsePtr below = {};
};

FactorisedBlock factorBlock(const SparsePtr& block, Index first, const DropRule& rule,
                            const std::string& ordering, const std::string& name)
{
    const auto local = std::make_shared<Operator>(block, SystemStructure{.nullSpace = NullSpace()});
    Ordering order = orderNamed(ordering, *local);
    try {
        FactorisedBlock result{order, factorByThreshold(OrderedMatrix(local, order), rule)};
        std::ranges::for_each(result.unknowns, [first](int& unknown) { unknown += static_cast<int>(first); });
        return result;
    } catch (const Breakdown& breakdown) {
        const Index row = first + breakdown.finding().row.value_or(1);
        throw Breakdown(
            {"zero-pivot",
             fmt::format("Block ILUT meets a zero pivot in row {}, in {}. Try more fill or another ordering.",
                         row, name),
             row});
    }
}

/// X with (diag(divisors) + lower) X = rhs.
SparseMatrix forwardSubstituted(const SparseMatrix& lower, const Vector& divisors, const SparseMatrix& rhs)
{
    SparseBuilder solution(rhs.rows(), rhs.cols());
    WorkRow work(rhs.cols());
    for (Index i = 0; i < rhs.rows(); ++i) {
        work.add(rowOf(rhs, i), 1 / divisors[i]);
        const SparseRow row = rowOf(lower, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            work.add(solution.row(row.columns[k]), -row.values[k] / divisors[i]);
            countFlops(2 * std::ssize(solution.row(row.columns[k]).columns));
        }
        solution.finishRow(work);
    }
    return solution.take();
}

void appendShifted(SparseBuilder& builder, const SparseRow& row, Index shift)
{
    for (std::size_t k = 0; k < row.size(); ++k) {
        builder.append(row.columns[k] + static_cast<int>(shift), row.values[k]);
    }
}

/// L = [L_i 0; B_i L_S] and U = [U_i C_i; 0 U_S], as the factors of one reordered matrix.
Factors joinedFactors(const std::vector<FactorisedBlock>& patches, const FactorisedBlock& shared, Index size)
{
    const Index firstShared = size - std::ssize(shared.unknowns);
    Ordering sharedOrder = shared.unknowns;
    std::ranges::for_each(sharedOrder, [&](int& unknown) { unknown -= static_cast<int>(firstShared); });
    FactorBuilder factors(size, 0);
    Index row = 0;
    for (const FactorisedBlock& patch : patches) {
        const SparseMatrix right = submatrix(*patch.right, naturalOrder(patch.right->rows()), sharedOrder);
        for (Index i = 0; i < right.rows(); ++i, ++row) {
            appendShifted(factors.lower, rowOf(*patch.factors.lower, i), row - i);
            appendShifted(factors.upper, rowOf(*patch.factors.upper, i), row - i);
            appendShifted(factors.upper, rowOf(right, i), firstShared);
            factors.finishRow(row, patch.factors.pivots[i]);
        }
    }
    for (Index i = 0; row < size; ++i, ++row) {
        Index first = 0;
        for (const FactorisedBlock& patch : patches) {
            appendShifted(factors.lower, rowOf(*patch.below, sharedOrder[i]), first);
            first += patch.below->cols();
        }
        appendShifted(factors.lower, rowOf(*shared.factors.lower, i), firstShared);
        appendShifted(factors.upper, rowOf(*shared.factors.upper, i), firstShared);
        factors.finishRow(row, shared.factors.pivots[i]);
    }
    return factors.take();
}

} // namespace

MethodPtr globalIlut(const OperatorPtr& a, const DropRule& rule, const std::string& ordering)
{
    const OrderedMatrix ordered(a, orderNamed(ordering, *a));
    return std::make_shared<IncompleteFactorization>(orderedTitle("ILUT(" + rule.describe() + ")", ordering),
                                                     ordered, factorByThreshold(ordered, rule),
                                                     IncompleteFactorization::Form::General);
}

MethodPtr blockIlut(const OperatorPtr& a, const DropRule& rule, const std::string& ordering)
{
    const std::vector<Index> patchEnds = a->domain().patchEnds();
    if (patchEnds.empty() || patchEnds.back() == a->size()) {
        return globalIlut(a, rule, ordering);
    }
    const SparseMatrix& matrix = a->sparse();
    const Ordering interface = indicesFrom(patchEnds.back(), a->size());
    std::vector<FactorisedBlock> patches(patchEnds.size());
    std::vector<SparsePtr> updates(patchEnds.size());
    runTasks(std::ssize(patches), [&](Index k) {
        const Index first = k == 0 ? 0 : patchEnds[k - 1];
        const Ordering own = indicesFrom(first, patchEnds[k]);
        FactorisedBlock& patch = patches[k] = factorBlock(share(submatrix(matrix, own, own)), first, rule,
                                                          ordering, fmt::format("patch {}", k + 1));
        const Factors& factors = patch.factors;
        patch.right = share(forwardSubstituted(*factors.lower, Vector::Ones(std::ssize(own)),
                                               submatrix(matrix, patch.unknowns, interface)));
        patch.below =
            share(transposed(forwardSubstituted(transposed(*factors.upper), factors.pivots,
                                                transposed(submatrix(matrix, interface, patch.unknowns)))));
        updates[k] = share(product(*patch.below, *patch.right));
    });

    SparseMatrix schur = submatrix(matrix, interface, interface);
    Ordering order;
    for (std::size_t k = 0; k < patches.size(); ++k) {
        sum(schur, *updates[k], -1).swap(schur);
        order.insert(order.end(), patches[k].unknowns.begin(), patches[k].unknowns.end());
    }
    const FactorisedBlock shared =
        factorBlock(share(std::move(schur)), patchEnds.back(), rule, ordering, "the interface block");
    order.insert(order.end(), shared.unknowns.begin(), shared.unknowns.end());
    return std::make_shared<IncompleteFactorization>(
        orderedTitle("block ILUT(" + rule.describe() + ")", ordering), OrderedMatrix(a, order),
        joinedFactors(patches, shared, a->size()), IncompleteFactorization::Form::General);
}

MethodKind ilutKind()
{
    return {.about = {"ilut", "ILUT", "Incomplete LU that keeps the largest entries of each row.",
                      DropRule::parameters()},
            .build = [](const Settings& settings, const MethodContext& context) {
                return globalIlut(context.matrix, DropRule::from(settings), settings.text("ordering"));
            }};
}

MethodKind blockIlutKind()
{
    return {.about = {"block-ilut", "Block ILUT",
                      "ILUT patch by patch, in parallel, and on the interface's Schur complement. Without "
                      "patches it is ILUT.",
                      withDefaults(DropRule::parameters(), {{"tolerance", 1e-12}, {"fill", 1.0}})},
            .build = [](const Settings& settings, const MethodContext& context) {
                return blockIlut(context.matrix, DropRule::from(settings), settings.text("ordering"));
            }};
}

} // namespace solverscope
