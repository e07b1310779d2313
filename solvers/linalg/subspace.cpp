#include "solvers/linalg/subspace.h"

#include "solvers/linalg/sparse_builder.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace solverscope {
namespace {

bool haveDisjointSupports(const SparseMatrix& vectors)
{
    std::vector<char> isTaken(vectors.cols(), 0);
    return std::ranges::all_of(std::span(vectors.innerIndexPtr(), vectors.nonZeros()),
                               [&](int column) { return std::exchange(isTaken[column], 1) == 0; });
}

SparseMatrix withUnitRows(SparseMatrix vectors)
{
    for (Index k = 0; k < vectors.rows(); ++k) {
        auto values = Vector::Map(vectors.valuePtr() + vectors.outerIndexPtr()[k],
                                  std::ssize(rowOf(vectors, k).values));
        values /= safeNorm(values);
    }
    return vectors;
}

/// Gram-Schmidt, applied twice.
SparseMatrix orthonormalised(const SparseMatrix& vectors)
{
    DenseMatrix q = DenseMatrix(vectors).transpose();
    SparseBuilder basis(vectors.rows(), vectors.cols(), q.size());
    for (Index k = 0; k < q.cols(); ++k) {
        for (Index j = 0; j < 2 * k; ++j) {
            q.col(k) -= q.col(j % k).dot(q.col(k)) * q.col(j % k);
        }
        q.col(k) /= safeNorm(q.col(k));
        for (int i = 0; i < q.rows(); ++i) {
            basis.append(i, q(i, k));
        }
        basis.finishRow();
    }
    return basis.take();
}

/// The index of the last value that is large enough to pivot on.
Index lastPivotIn(std::span<const double> values)
{
    constexpr double leastShare = 1e-3;
    const double largest =
        std::abs(std::ranges::max(values, {}, [](double value) { return std::abs(value); }));
    Index place = std::ssize(values) - 1;
    while (std::abs(values[place]) < leastShare * largest) {
        --place;
    }
    return place;
}

/// The pivots of Gaussian elimination on the basis. Disjoint vectors leave nothing to eliminate.
Ordering anchorsOf(const SparseMatrix& basis, bool isDisjoint)
{
    Ordering anchors(basis.rows());
    DenseMatrix rest = isDisjoint ? DenseMatrix() : DenseMatrix(DenseMatrix(basis).transpose());
    for (Index k = 0; k < basis.rows(); ++k) {
        if (isDisjoint) {
            anchors[k] = rowOf(basis, k).columns[lastPivotIn(rowOf(basis, k).values)];
            continue;
        }
        rest.col(k).cwiseAbs().maxCoeff(&anchors[k]);
        for (Index later = k + 1; later < basis.rows(); ++later) {
            rest.col(later) -= rest(anchors[k], later) / rest(anchors[k], k) * rest.col(k);
        }
    }
    std::ranges::sort(anchors);
    return anchors;
}

} // namespace

Subspace::Subspace(const SparseMatrix& vectors)
{
    if (vectors.rows() == 0) {
        return;
    }
    const bool isDisjoint = haveDisjointSupports(vectors);
    m_basis = share(isDisjoint ? withUnitRows(vectors) : orthonormalised(vectors));
    m_anchors = std::make_shared<const Ordering>(anchorsOf(*m_basis, isDisjoint));
    m_isPiecewiseConstant = isDisjoint;
    for (Index k = 0; k < dimension() && m_isPiecewiseConstant; ++k) {
        const std::span<const double> values = rowOf(*m_basis, k).values;
        m_isPiecewiseConstant = std::ranges::count(values, values.front()) == std::ssize(values);
    }
}

Subspace Subspace::ofConstants(Index size)
{
    return constantOn(std::vector<int>(size, 0));
}

Subspace Subspace::constantOn(const std::vector<int>& pieceOf)
{
    std::vector<int> rowOfPiece(pieceOf.empty() ? 0 : std::ranges::max(pieceOf) + 1, -1);
    std::vector<Triplet> entries;
    int rows = 0;
    for (int i = 0; i < std::ssize(pieceOf); ++i) {
        if (pieceOf[i] >= 0) {
            int& row = rowOfPiece[pieceOf[i]];
            row = row < 0 ? rows++ : row;
            entries.push_back({row, i, 1});
        }
    }
    return Subspace(fromTriplets(rows, std::ssize(pieceOf), entries));
}

Subspace Subspace::with(const std::vector<Vector>& further) const
{
    if (further.empty()) {
        return *this;
    }
    const Index count = dimension() + std::ssize(further);
    SparseBuilder vectors(count, further.front().size());
    for (Index k = 0; k < count; ++k) {
        const Vector next = k < dimension() ? vector(k) : further[k - dimension()];
        for (int i = 0; i < next.size(); ++i) {
            if (next[i] != 0) {
                vectors.append(i, next[i]);
            }
        }
        vectors.finishRow();
    }
    return Subspace(vectors.take());
}

Vector Subspace::vector(Index k) const
{
    Vector v = Vector::Zero(m_basis->cols());
    const SparseRow row = rowOf(*m_basis, k);
    for (std::size_t m = 0; m < row.size(); ++m) {
        v[row.columns[m]] = row.values[m];
    }
    return v;
}

bool Subspace::containsConstants() const
{
    return m_isPiecewiseConstant && m_basis->nonZeros() == m_basis->cols();
}

void Subspace::removeFrom(Vector& x) const
{
    if (dimension() == 1 && containsConstants()) {
        x.array() -= x.mean(); // The same projection, and it leaves exactly nothing of a constant.
        return;
    }
    for (Index k = 0; k < dimension(); ++k) {
        const SparseRow row = rowOf(*m_basis, k);
        const double component = row.dot(x);
        for (std::size_t m = 0; m < row.size(); ++m) {
            x[row.columns[m]] -= component * row.values[m];
        }
    }
}

const Ordering& Subspace::anchors() const
{
    static const Ordering none;
    return m_anchors ? *m_anchors : none;
}

bool Subspace::isAnchor(Index unknown) const
{
    return std::ranges::binary_search(anchors(), unknown);
}

Ordering Subspace::endsIn(const Ordering& order) const
{
    Ordering ends(dimension(), 0);
    Ordering placeOf(ends.empty() ? 0 : order.size());
    for (int place = 0; place < std::ssize(placeOf); ++place) {
        placeOf[order[place]] = place;
    }
    for (Index k = 0; k < dimension(); ++k) {
        for (const int unknown : rowOf(*m_basis, k).columns) {
            ends[k] = std::max(ends[k], order.empty() ? unknown : placeOf[unknown]);
        }
    }
    std::ranges::sort(ends);
    return ends;
}

} // namespace solverscope
