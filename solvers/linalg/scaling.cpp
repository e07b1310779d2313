#include "solvers/linalg/scaling.h"

#include "solvers/platform/errors.h"

#include <algorithm>
#include <cmath>
#include <queue>
#include <tuple>

namespace solverscope {

Vector unitRowSumScales(const SparseMatrix& a)
{
    Vector scales = a.cwiseAbs() * Vector::Ones(a.cols());
    for (Index i = 0; i < a.rows(); ++i) {
        if (scales[i] == 0) {
            throw InputError("row " + std::to_string(i + 1) +
                             " of the matrix is zero and cannot be scaled; remove that equation");
        }
        scales[i] = (a.coeff(i, i) < 0 ? -1 : 1) / (std::abs(scales[i] - 1) < 1e-14 ? 1 : scales[i]);
    }
    return scales;
}

SparseMatrix rowsScaled(const SparseMatrix& a, const Vector& scales)
{
    return product(diagonalMatrix(scales), a);
}

SparseMatrix Scales::appliedTo(const SparseMatrix& a) const
{
    SparseMatrix scaled = a;
    for (Index i = 0; i < scaled.rows(); ++i) {
        for (Index k = a.outerIndexPtr()[i]; k < a.outerIndexPtr()[i + 1]; ++k) {
            scaled.coeffs()[k] *= rows[i] * columns[a.innerIndexPtr()[k]];
        }
    }
    return scaled;
}

bool isExtreme(double size)
{
    return size > 0 && (size < 1e-35 || size > 1e35);
}

double powerOfTwoNear(double size)
{
    // An even exponent, so that a square root rounds nothing either.
    return std::isnormal(size) ? std::ldexp(1.0, std::ilogb(size) / 2 * 2) : 1;
}

Vector symmetrisingRowScales(const SparseMatrix& a)
{
    constexpr double largestLogarithm = 200;
    const Vector sizes = largestInRows(a);
    Vector logarithms = Vector::Constant(a.rows(), NAN);
    // Prim's algorithm. An entry holds the strength of a coupling, the row that it leads to and the logarithm
    // that it gives that row.
    std::priority_queue<std::tuple<double, int, double>> frontier;
    std::vector<int> tree;
    for (int root = 0; root < a.rows(); ++root) {
        tree.clear();
        double largest = std::numeric_limits<double>::lowest();
        for (frontier.emplace(0, root, 0); !frontier.empty();) {
            const auto [strength, i, logarithm] = frontier.top();
            frontier.pop();
            if (!std::isnan(logarithms[i])) {
                continue;
            }
            logarithms[i] = std::clamp(logarithm, -largestLogarithm, largestLogarithm);
            tree.push_back(i);
            largest = std::max(largest, logarithms[i] + std::log(sizes[i]));
            const SparseRow row = rowOf(a, i);
            for (std::size_t k = 0; k < row.size(); ++k) {
                const int j = row.columns[k];
                const double there = std::abs(row.values[k]);
                if (const double back = std::isnan(logarithms[j]) ? std::abs(a.coeff(j, i)) : 0;
                    there > 0 && back > 0) {
                    frontier.emplace(there / sizes[i] * (back / sizes[j]), j,
                                     logarithms[i] + std::log(there) - std::log(back));
                }
            }
        }
        logarithms(tree).array() -= largest;
    }
    return logarithms.array().exp();
}

Vector largestInRows(const SparseMatrix& a)
{
    return Vector::NullaryExpr(a.rows(), [&](Index i) {
        double largest = 0;
        for (const double value : rowOf(a, i).values) {
            largest = std::max(largest, std::abs(value));
        }
        return largest > 0 ? largest : 1;
    });
}

Scales equilibrationOf(const SparseMatrix& a)
{
    Scales scales{Vector::Ones(a.rows()), Vector::Ones(a.cols())};
    // Each pass halves the logarithm of what is left.
    for (int pass = 0; pass < 10; ++pass) {
        const SparseMatrix scaled = scales.appliedTo(a);
        scales.rows.array() /= largestInRows(scaled).array().sqrt();
        scales.columns.array() /= largestInRows(transposed(scaled)).array().sqrt();
    }
    return scales;
}

} // namespace solverscope
