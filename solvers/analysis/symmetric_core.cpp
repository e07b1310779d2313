#include "solvers/analysis/symmetric_core.h"

#include "solvers/linalg/real_form.h"
#include "solvers/linalg/scaling.h"

#include <algorithm>
#include <cmath>

namespace solverscope {
namespace {

SparsePtr symmetricPartOf(const SparseMatrix& a)
{
    SparseMatrix part = sum(a, transposed(a));
    part.coeffs() /= 2;
    return share(std::move(part));
}

} // namespace

BoundaryRows boundaryRowsOf(const SparseMatrix& a)
{
    constexpr double penaltyFactor = 1e6;
    BoundaryRows rows;
    std::vector<double> otherDiagonals;
    const Vector diagonal = diagonalOf(a).cwiseAbs();
    for (int i = 0; i < a.rows(); ++i) {
        const SparseRow row = rowOf(a, i);
        double rest = 0;
        for (std::size_t k = 0; k < row.size(); ++k) {
            rest += row.columns[k] == i ? 0 : std::abs(row.values[k]);
        }
        if (diagonal[i] > penaltyFactor * rest) {
            (rest == 0 ? rows.identity : rows.penalty).push_back(i);
        } else {
            otherDiagonals.push_back(diagonal[i]);
        }
    }
    // Where all rows are like that, none is a boundary.
    if (otherDiagonals.empty()) {
        return {};
    }
    const auto median = otherDiagonals.begin() + std::ssize(otherDiagonals) / 2;
    std::ranges::nth_element(otherDiagonals, median);
    std::erase_if(rows.penalty, [&](int i) { return diagonal[i] < penaltyFactor * *median; });
    // Then they are a field of their own, such as a mass matrix beside constraints.
    if (*median == 0 || 2 * std::ssize(rows.penalty) > a.rows()) {
        rows.penalty.clear();
    }
    return rows;
}

SparseMatrix withIdentityColumnsCleared(const SparseMatrix& a)
{
    std::vector<char> isIdentity(a.rows(), 0);
    for (const int i : boundaryRowsOf(a).identity) {
        isIdentity[i] = 1;
    }
    SparseMatrix cleared = a;
    cleared.prune([&](Index i, Index j, double) { return i == j || isIdentity[j] + isIdentity[i] == 0; });
    return cleared;
}

SymmetricCore symmetricCoreOf(const Operator& a)
{
    using Kind = SymmetricCore::Kind;
    constexpr double rounding = 1e-10;
    if (a.isSymmetric()) {
        return {Kind::Itself, a.sharedSparse()};
    }
    if (a.isComplex()) {
        const auto [real, imaginary] = complexPartsOf(a.sparse());
        const bool equalsTranspose = isSymmetric(*real, rounding) && isSymmetric(*imaginary, rounding);
        return {equalsTranspose ? Kind::RealPart : Kind::SymmetricPart, symmetricPartOf(a.sparse())};
    }
    const SparseMatrix cleared = withIdentityColumnsCleared(a.sparse());
    if (isSymmetric(cleared, rounding)) {
        return {Kind::ColumnsCleared, symmetricPartOf(cleared)};
    }
    const Vector factors = symmetrisingRowScales(cleared);
    if (const SparseMatrix scaled = rowsScaled(cleared, factors); isSymmetric(scaled, rounding)) {
        return {Kind::RowsScaled, symmetricPartOf(scaled), factors.maxCoeff() / factors.minCoeff()};
    }
    return {Kind::SymmetricPart, symmetricPartOf(a.sparse())};
}

} // namespace solverscope
