#include "solvers/methods/multilevel/elimination.h"

#include "solvers/linalg/scaling.h"
#include "solvers/linalg/sparse_builder.h"

#include <algorithm>
#include <cmath>

namespace solverscope {

DominantSplit dominantSplit(const SparseMatrix& a, double lambda)
{
    const SparseMatrix byColumns = transposed(a);
    const Vector allowed = lambda * Vector(a.diagonal()).cwiseAbs();
    std::vector<char> isFine(a.rows(), 0);
    Vector sums = Vector::Zero(a.rows());
    DominantSplit split;
    for (int i = 0; i < a.rows(); ++i) {
        const SparseRow row = rowOf(a, i);
        const SparseRow column = rowOf(byColumns, i);
        for (std::size_t k = 0; k < row.size(); ++k) {
            sums[i] += isFine[row.columns[k]] != 0 ? std::abs(row.values[k]) : 0;
        }
        bool fits = a.coeff(i, i) != 0 && sums[i] <= allowed[i];
        for (std::size_t k = 0; k < column.size() && fits; ++k) {
            const int j = column.columns[k];
            fits = isFine[j] == 0 || sums[j] + std::abs(column.values[k]) <= allowed[j];
        }
        for (std::size_t k = 0; k < column.size() && fits; ++k) {
            sums[column.columns[k]] += isFine[column.columns[k]] != 0 ? std::abs(column.values[k]) : 0;
        }
        isFine[i] = fits ? 1 : 0;
        (fits ? split.fine : split.coarse).push_back(i);
    }
    return split;
}

ApproximateInverse newtonInverse(const SparseMatrix& a, double accuracy)
{
    const Vector inverseDiagonal = Vector(a.diagonal()).cwiseInverse();
    const SparseMatrix scaled = rowsScaled(a, inverseDiagonal);
    const SparseMatrix identity = diagonalMatrix(Vector::Ones(a.rows()));
    SparseMatrix z = identity;
    int steps = 0;
    for (constexpr int mostSteps = 10; steps < mostSteps; ++steps) {
        const SparseMatrix defect = sum(identity, product(scaled, z), -1);
        if (!(Vector(defect.cwiseAbs() * Vector::Ones(a.rows())).maxCoeff() > accuracy)) {
            break;
        }
        keepingAbove(sum(z, product(z, defect)), accuracy / 100).swap(z);
    }
    return {product(z, diagonalMatrix(inverseDiagonal)), steps};
}

SparseMatrix keepingLargest(const SparseMatrix& s, int count)
{
    SparseBuilder builder(s.rows(), s.cols(), std::min(s.nonZeros(), s.rows() * (count + 1)));
    std::vector<std::size_t> places;
    for (int i = 0; i < s.rows(); ++i) {
        const SparseRow row = rowOf(s, i);
        places.clear();
        for (std::size_t k = 0; k < row.size(); ++k) {
            if (row.columns[k] != i && std::abs(row.values[k]) > 0) {
                places.push_back(k);
            }
        }
        std::ranges::sort(places, {}, [&](std::size_t k) { return std::pair(-std::abs(row.values[k]), k); });
        places.resize(std::min<std::size_t>(places.size(), count));
        if (const auto diagonal = std::ranges::find(row.columns, i); diagonal != row.columns.end()) {
            places.push_back(diagonal - row.columns.begin());
        }
        std::ranges::sort(places);
        for (const std::size_t k : places) {
            builder.append(row.columns[k], row.values[k]);
        }
        builder.finishRow();
    }
    return builder.take();
}

SparseMatrix keepingAbove(const SparseMatrix& s, double tolerance)
{
    const Vector thresholds = tolerance * Vector(s.diagonal()).cwiseAbs();
    SparseMatrix kept = s;
    kept.prune([&](Index i, Index j, double value) { return i == j || std::abs(value) >= thresholds[i]; });
    return kept;
}

} // namespace solverscope
